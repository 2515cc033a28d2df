"""A decision diagram as arrays, evaluated at many ground motions together.

A node's probability is p·P(high) + q·P(low). The chance q that an event does not happen is carried
beside p and never taken as 1 − p, so every step adds or multiplies numbers that are not negative.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlseis.core.checks import Floats, Indices
from xlseis.core.chunks import slices

#: Values held at once: few enough for the processor's cache, unless the diagram is large.
_CACHE = 500_000
_MEMORY = 8_000_000
_LEAST_COLUMNS = 64
#: Up to this many nodes, a full matrix is quicker than a sparse one.
_DENSE = 100


@dataclass(frozen=True, eq=False)
class Module:
    """The diagram of one independent gate. Node 0 is false, 1 is true, and the last is the root."""

    #: From the bottom up: the variable that a layer tests, its first node, and the next layer's.
    layers: tuple[tuple[int, int, int], ...]
    #: Where each node leads if its variable is true, and if it is false.
    high: Indices
    low: Indices
    root: int

    def values(self, chances: Floats, outcomes: int) -> Floats:
        """By node, outcome and column: the chance of true and, if `outcomes` is 2, of false."""
        values = np.empty((self.high.size, outcomes, chances.shape[2]))
        values[:2] = np.array([[0.0, 1.0], [1.0, 0.0]])[:, :outcomes, None]
        for variable, start, stop in self.layers:
            high = values.take(self.high[start:stop], axis=0)
            high *= chances[variable, 0]
            low = values.take(self.low[start:stop], axis=0)
            low *= chances[variable, 1]
            np.add(high, low, out=values[start:stop])
        return values

    def add_slopes(self, chances: Floats, slopes: Floats) -> Floats:
        """Put ∂P(root)/∂p of each variable in its row of `slopes`. Gives the root's own chances."""
        values = self.values(chances, 2)
        flows = np.zeros(values.shape)  # the chance of leaving each node by each of its edges
        edges = flows.reshape(-1, chances.shape[2])
        for (variable, start, stop), entries in zip(self.layers[::-1], self._entries, strict=True):
            reach = entries @ edges if stop <= self.root else np.ones((1, edges.shape[1]))
            np.multiply(reach[:, None], chances[variable], out=flows[start:stop])
            high = values.take(self.high[start:stop], axis=0)
            low = values.take(self.low[start:stop], axis=0)
            high -= low
            # Of the two ways to take the difference, the one between small numbers keeps digits.
            gain = np.where(low[:, 0] < 0.5, high[:, 0], -high[:, 1])
            np.einsum("nc,nc->c", reach, gain, out=slopes[variable])
        return np.array(values[self.root])

    @cached_property
    def _entries(self) -> list[Any]:
        """For each layer from the top down, the matrix that adds up the edges into its nodes."""
        targets = np.column_stack([self.high, self.low]).ravel()
        if self.high.size <= _DENSE:
            matrix: Any = np.equal.outer(np.arange(self.high.size), targets).astype(float)
        else:
            from scipy.sparse import csr_array

            cells = np.ones(targets.size), (targets, np.arange(targets.size))
            matrix = csr_array(cells, shape=(self.high.size, targets.size))
        return [matrix[start:stop] for _, start, stop in self.layers[::-1]]

    def chunks(self, columns: int) -> Iterator[slice]:
        nodes = self.high.size
        step = max(_CACHE // nodes, min(_LEAST_COLUMNS, _MEMORY // nodes))
        return slices(columns, step)


@dataclass(frozen=True, eq=False)
class Diagram:
    """A top event. Its variables are the events that it uses, then its modules, the top last.

    The methods take `chances` by event, then p and q, then column.
    """

    events: Indices
    modules: tuple[Module, ...]

    @cached_property
    def size(self) -> int:
        return sum(module.high.size for module in self.modules)

    @property
    def never(self) -> bool:
        return self.modules[-1].root == 0

    def probability(self, chances: Floats) -> Floats:
        chances = self._with_room(chances)
        for own, module in enumerate(self.modules, self.events.size):
            outcomes = 1 if module is self.modules[-1] else 2
            for part in module.chunks(chances.shape[2]):
                values = module.values(chances[:, :, part], outcomes)
                chances[own, :outcomes, part] = values[module.root]
        return np.array(chances[-1, 0])

    def slopes(self, chances: Floats) -> tuple[Floats, Floats]:
        """The probability, and its derivative by that of each event (Birnbaum's importance)."""
        chances = self._with_room(chances)
        slopes = np.zeros_like(chances[:, 0])
        slopes[-1] = 1
        modules = list(enumerate(self.modules, self.events.size))
        for own, module in modules:
            for part in module.chunks(chances.shape[2]):
                chances[own, :, part] = module.add_slopes(chances[:, :, part], slopes[:, part])
        for own, module in reversed(modules):  # the chain rule
            slopes[[variable for variable, _, _ in module.layers]] *= slopes[own]
        return chances[-1, 0], slopes[: self.events.size]

    def _with_room(self, chances: Floats) -> Floats:
        return np.concatenate([chances, np.zeros((len(self.modules), *chances.shape[1:]))])
