"""Components and logic together: the fragility and the frequency of a top event."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlseis.core.checks import Floats, Indices, non_negative
from xlseis.core.chunks import slices
from xlseis.core.hazard import HazardCurve
from xlseis.core.plant.building import build
from xlseis.core.plant.components import Components, Events
from xlseis.core.plant.diagram import Diagram
from xlseis.core.plant.expressions import Expression
from xlseis.core.plant.graph import FALSE, FIRST_EVENT, Graph
from xlseis.core.plant.logic import Logic
from xlseis.core.plant.quadrature import integrate
from xlseis.errors import DomainError

#: What a diagram makes of a group's member: "shared" is as it fails; "switched" lets its own event
#: fail it and its sure event spare it, apart from the others; "apart" is one variable, no group.
Grouping = Literal["shared", "switched", "apart"]

_KEPT_DIAGRAMS, _KEPT_NODES = 512, 4_000_000
_VALUES = 2_000_000  # events times levels, worked on at once


@dataclass(frozen=True)
class Top:
    """A top event: its diagram, and the events that the diagram uses."""

    diagram: Diagram
    events: Events

    def at(self, log_level: Floats, sample: Indices | None = None) -> Floats:
        """The conditional probability at each ln(level)."""
        result = np.empty(log_level.size)
        step = _VALUES // (self.diagram.events.size + 1)
        for part in slices(log_level.size, step):
            chances = self.events.chances(log_level[part], None if sample is None else sample[part])
            result[part] = self.diagram.probability(chances)
        return np.minimum(result, 1.0)

    def fragility(self, level: ArrayLike) -> Floats:
        """The mean conditional probability at each level."""
        level = non_negative("level", level)
        with np.errstate(divide="ignore"):
            return self.at(np.log(level).ravel()).reshape(level.shape)

    def frequency(self, curve: HazardCurve) -> float:
        """Hakata, Eq. 1: the plant's fragility integrated over the hazard."""
        return max(integrate(curve, self.events, lambda x, _: self.at(x)).item(), 0.0)


class Plant:
    """
    >>> from xlseis.core.plant.components import Component
    >>> pumps = Components([Component("A", probability=0.1), Component("B", probability=0.2)])
    >>> plant = Plant(pumps, Logic([("BOTH", "A AND B")]))
    >>> print(f"{plant.top(plant.read('both')).fragility(0.3):.2f}")
    0.02
    """

    def __init__(self, components: Components, logic: Logic) -> None:
        self.components, self.logic = components, logic
        self._names = tuple(components.numbers)
        _check(logic, self._names)

    def read(self, text: str, place: str = "top") -> Expression:
        return self.logic.read(text, self.components.numbers, place)

    def top(self, expression: Expression, grouping: Grouping = "shared") -> Top:
        """Compiled once for each structure: a change of fragilities finds the diagram kept."""
        groups = () if grouping == "apart" else self.components.groups
        switched = grouping == "switched" and bool(groups)
        members = self.components.members
        only_seismic = (n for group in groups for n in group if members[n].probability == 0)
        layout = _Layout(self._names, groups, frozenset(() if switched else only_seismic), switched)
        diagram = _kept_diagram(self.logic, layout, expression)
        return Top(diagram, self.components.events.take(diagram.events))


@lru_cache(maxsize=32)
def _check(logic: Logic, names: tuple[str, ...]) -> None:
    logic.check(frozenset(names))


class _Layout(NamedTuple):
    """All that a diagram needs to know of the components. Events are as in `Components.events`."""

    names: tuple[str, ...]
    groups: tuple[tuple[int, ...], ...]
    only_seismic: frozenset[int]
    switched: bool

    def compile(self, logic: Logic, expression: Expression) -> Diagram:
        count = len(self.names)
        graph = Graph(2 * count + len(self.groups))
        literals = [FIRST_EVENT + number for number in range(count)]
        kin = {}
        for shared, group in enumerate(self.groups, FIRST_EVENT + count):
            for number in group:
                sure = FIRST_EVENT + count + len(self.groups) + number
                kin[literals[number]] = kin[sure] = shared
                own = FALSE if number in self.only_seismic else literals[number]
                literals[number] = graph.add("OR", [shared, own])
                if self.switched:
                    literals[number] = graph.add("AND", [literals[number], sure])
        top = graph.add_logic(logic, expression, dict(zip(self.names, literals, strict=True)))
        return build(graph, top, kin)


#: A model that is too large is remembered too, so that only its first cell waits to learn that.
_kept: dict[Hashable, Diagram | str] = {}


def _kept_diagram(logic: Logic, layout: _Layout, expression: Expression) -> Diagram:
    found = _kept.pop((logic, layout, expression), None)
    if found is None:
        try:
            found = layout.compile(logic, expression)
        except DomainError as error:
            found = str(error)
        while len(_kept) >= _KEPT_DIAGRAMS or sum(map(_nodes, _kept.values())) > _KEPT_NODES:
            del _kept[next(iter(_kept))]
    _kept[logic, layout, expression] = found
    if isinstance(found, str):
        raise DomainError(found)
    return found


def _nodes(found: Diagram | str) -> int:
    return 0 if isinstance(found, str) else found.size
