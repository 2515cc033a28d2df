"""The components of a plant, and the independent events that make them fail."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from xlseis.core.checks import Floats, Indices
from xlseis.core.fragility import Fragility
from xlseis.core.plant.expressions import key, shown
from xlseis.core.plant.limits import MAX_BETA, MAX_COMPONENTS
from xlseis.core.special import ndtr
from xlseis.errors import DomainError, InputError


@dataclass(frozen=True)
class Component:
    """It fails if the earthquake fails it or, independently, with `probability`."""

    name: str
    fragility: Fragility | None = None
    probability: float = 0.0
    #: The members of a group have one fragility, and the earthquake fails all or none.
    group: str = ""
    #: For allocation: the cost of each unit of ln HCLPF gained, and the most that can be had.
    cost: float = 1.0
    max_hclpf: float = math.inf


class Components:
    """A checked list. A member of a group with no fragility of its own takes the group's."""

    def __init__(self, members: Iterable[Component]) -> None:
        self.members = tuple(members)
        if len(self.members) > MAX_COMPONENTS:
            raise DomainError(f"components has over {MAX_COMPONENTS:,} rows; screen some out")
        self.numbers: dict[str, int] = {}
        groups: dict[str, list[int]] = {}
        for number, member in enumerate(self.members):
            if self.numbers.setdefault(key(member.name), number) != number:
                raise InputError(f"components has {shown(member.name)} twice; keep or rename one")
            if member.fragility and member.fragility.beta > MAX_BETA:
                raise DomainError(
                    f"{shown(member.name)} has a beta of {member.fragility.beta:.10g}; "
                    f"give one up to {MAX_BETA:g}"
                )
            if member.group:
                groups.setdefault(key(member.group), []).append(number)
        self.fragilities = [member.fragility for member in self.members]
        for group in groups.values():
            shared = _one_fragility([self.members[number] for number in group])
            for number in group:
                self.fragilities[number] = self.fragilities[number] or shared
        #: The numbers of the members of each group that has several.
        self.groups = tuple(tuple(group) for group in groups.values() if len(group) > 1)

    @cached_property
    def events(self) -> "Events":
        """Each component's own event, each group's seismic one, then a sure one for each component.

        The own event of a group's member is its non-seismic failure alone.
        """
        grouped = {number for group in self.groups for number in group}
        count = len(self.members)
        fragilities = [None if n in grouped else f for n, f in enumerate(self.fragilities)]
        fragilities += [self.fragilities[group[0]] for group in self.groups] + [None] * count
        probabilities = [member.probability for member in self.members]
        return Events.of(fragilities, probabilities + [0.0] * len(self.groups) + [1.0] * count)


def _one_fragility(members: list[Component]) -> Fragility:
    given = [(member.name, member.fragility) for member in members if member.fragility]
    group = shown(members[0].group)
    if not given:
        raise InputError(f"group {group} has no fragility; give it one, or clear its Group cells")
    first, shared = given[0]
    for name, own in given[1:]:
        pairs = ((own.median, shared.median), (own.beta, shared.beta), (own.beta_r, shared.beta_r))
        if not all(math.isclose(a, b, rel_tol=1e-7) for a, b in pairs):
            raise InputError(
                f"in group {group}, {shown(first)} and {shown(name)} differ in fragility; "
                "give them the same, or take one out of the group"
            )
    return shared


@dataclass(frozen=True, eq=False)
class Events:
    """Independent events. Each has a row; `log_median` has a column for each sample."""

    #: Infinite for an event that no earthquake causes.
    log_median: Floats
    beta_r: Floats
    beta_u: Floats
    probability: Floats

    @classmethod
    def of(cls, fragilities: list[Fragility | None], probabilities: list[float]) -> Self:
        rows = [(f.median, f.beta_r, f.beta_u or 0) if f else (np.inf, 0, 0) for f in fragilities]
        median, beta_r, beta_u = np.array(rows, dtype=float).reshape(-1, 3).T
        return cls(np.log(median)[:, None], beta_r, beta_u, np.array(probabilities, dtype=float))

    def take(self, rows: Indices) -> Self:
        return type(self)(
            self.log_median[rows], self.beta_r[rows], self.beta_u[rows], self.probability[rows]
        )

    @cached_property
    def beta(self) -> Floats:
        return np.hypot(self.beta_r, self.beta_u)

    @cached_property
    def seismic(self) -> Indices:
        return np.flatnonzero(np.isfinite(self.log_median[:, 0]))

    def standard(self, log_level: Floats, sample: Indices | None = None) -> Floats:
        """z = ln(level/median)/β of the seismic events. With β = 0, they happen from the median."""
        medians = self.log_median[self.seismic]
        z: Floats = log_level - (medians if sample is None else medians.take(sample, axis=1))
        sharp = self.beta[self.seismic] == 0
        z[sharp] = np.copysign(np.inf, z[sharp])
        with np.errstate(over="ignore"):
            z /= np.where(sharp, 1.0, self.beta[self.seismic])[:, None]
        return z

    def chances(self, log_level: Floats, sample: Indices | None = None) -> Floats:
        """By event: the chance that it happens at each level, and the chance that it does not."""
        z = self.standard(log_level, sample)
        tail = ndtr(-np.abs(z))
        rest, below = 1 - tail, z < 0
        holds = np.where(below, rest, tail)
        otherwise = self.probability[self.seismic, None]
        chances = np.empty((self.probability.size, 2, log_level.size))
        chances[:, 0], chances[:, 1] = self.probability[:, None], 1 - self.probability[:, None]
        chances[self.seismic, 0] = np.where(below, tail, rest) + otherwise * holds
        chances[self.seismic, 1] = (1 - otherwise) * holds
        return chances
