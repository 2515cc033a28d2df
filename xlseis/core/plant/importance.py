"""How the frequency of a top event hangs on each component."""

from dataclasses import dataclass

import numpy as np

from xlseis.core.checks import Floats, Indices
from xlseis.core.hazard import HazardCurve
from xlseis.core.plant.expressions import Expression
from xlseis.core.plant.model import Plant, Top
from xlseis.core.plant.quadrature import integrate
from xlseis.errors import NoAnswerError

#: A frequency under this share of the base has lost digits as a difference, and is found anew.
_CANCELLED = 1e-2


@dataclass(frozen=True)
class Importance:
    """For each component, in order. An unbounded worth is infinity."""

    #: 1 − (frequency if it never fails)/base.
    fussell_vesely: Floats
    #: (Frequency if it always fails)/base.
    achievement: Floats
    #: Base/(frequency if it never fails).
    reduction: Floats


def importance(curve: HazardCurve, plant: Plant, expression: Expression) -> Importance:
    """The probability is linear in each event's, so one derivative gives both of its extremes.

    A member of a group is spared or failed alone: the others still fail with the group.
    """
    top = plant.top(expression, "switched")

    def changes(log_level: Floats, _: Indices) -> Floats:
        chances = top.events.chances(log_level)
        probability, slopes = top.diagram.slopes(chances)
        return np.vstack([probability, chances[:, 0] * slopes, chances[:, 1] * slopes])

    integrals = integrate(curve, top.events, changes, differences=True)[:, 0]
    base = integrals[0]
    if not base > 0:
        raise NoAnswerError("top has a frequency of 0, so nothing is important to it; check it")
    saved, added = integrals[1:].reshape(2, -1)
    never = _mended(curve, top, base - saved, base, happens=False)
    always = _mended(curve, top, base + added, base, happens=True)

    components = plant.components
    failing = np.arange(len(components.members))
    sparing = failing.copy()
    grouped = [number for group in components.groups for number in group]
    sparing[grouped] += failing.size + len(components.groups)  # their sure events

    def by_event(values: Floats, if_unused: float) -> Floats:
        every = np.full(components.events.probability.size, if_unused)
        every[top.diagram.events] = values
        return every

    with np.errstate(divide="ignore", over="ignore"):
        share = np.where(never < _CANCELLED * base, 1 - never / base, saved / base)
        return Importance(
            by_event(share, 0.0)[sparing],
            by_event(always / base, 1.0)[failing],
            by_event(base / never, 1.0)[sparing],
        )


def _mended(
    curve: HazardCurve, top: Top, frequencies: Floats, base: float, *, happens: bool
) -> Floats:
    """Integrate directly, with the event fixed, each frequency that cancellation has spoiled."""
    spoiled = np.flatnonzero(frequencies < _CANCELLED * base)

    def fixed(log_level: Floats, _: Indices) -> Floats:
        chances = top.events.chances(log_level)
        rows = []
        for event in spoiled:
            usual = chances[event].copy()
            chances[event] = [[happens], [not happens]]
            rows.append(top.diagram.probability(chances))
            chances[event] = usual
        return np.array(rows)

    if spoiled.size:
        frequencies[spoiled] = np.maximum(integrate(curve, top.events, fixed)[:, 0], 0.0)
    return frequencies
