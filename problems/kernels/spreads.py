"""The sum, and the least, of the distances between a subset's members."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.compiled import Scalars, compiled
from problems.problem import Subset


@compiled
class DistanceSum(NamedTuple):
    rows: Any
    sums: NDArray[Any]
    """For each element, of its distances to the members."""
    state: Scalars

    def load(self, subset: Subset) -> None:
        self.state.utility = self.state.size = 0
        for element in range(len(subset)):
            self.sums[element] = 0
        for element in range(len(subset)):
            if subset[element]:
                self._flip(element, 1)

    def utility(self, subset: Subset) -> Any:
        return self.state.utility

    def probe(self, subset: Subset, element: int) -> Any:
        return self._after(element, -1 if subset[element] else 1)

    def flip(self, subset: Subset, element: int) -> None:
        self._flip(element, -1 if subset[element] else 1)

    def _after(self, element: int, sign: int) -> Any:
        # With no pair left, floats must not keep their rounding errors.
        return (self.state.utility - sign * self.sums[element]) * (self.state.size + sign > 1)

    def _flip(self, element: int, sign: int) -> None:
        self.state.utility = self._after(element, sign)
        self.state.size += sign
        row = self.rows.row(element)[0]
        for other in range(len(row)):
            self.sums[other] += sign * row[other]


@compiled
class LeastDistance(NamedTuple):
    rows: Any
    members: NDArray[np.int64]
    state: Scalars

    def load(self, subset: Subset) -> None:
        self.state.size = 0
        for element in range(len(subset)):
            self.members[self.state.size] = element
            self.state.size += int(subset[element])
        self.state.least = self._least_without(-1)

    def utility(self, subset: Subset) -> Any:
        return -self.state.least

    def probe(self, subset: Subset, element: int) -> Any:
        if self.state.size < (3 if subset[element] else 1):
            return 0 * self.state.least
        nearest = self._nearest(element, self.state.size, element)
        if not subset[element]:
            return -(nearest if self.state.size == 1 else min(nearest, self.state.least))
        return -(self.state.least if nearest > self.state.least else self._least_without(element))

    def flip(self, subset: Subset, element: int) -> None:
        self.state.least = -self.probe(subset, element)
        self.members[self.state.size] = element
        self.state.size += -1 if subset[element] else 1
        for place in range(self.state.size if subset[element] else 0):
            if self.members[place] == element:
                self.members[place] = self.members[self.state.size]

    def _least_without(self, absent: int) -> Any:
        """0 if no pair is left."""
        least, seen = 0 * self.state.least, 0
        for place in range(self.state.size):
            if self.members[place] != absent:
                seen += 1
                if seen > 1:
                    nearest = self._nearest(self.members[place], place, absent)
                    least = nearest if seen == 2 else min(least, nearest)
        return least

    def _nearest(self, element: int, count: int, absent: int) -> Any:
        """The least distance to one of the first members, of which one at least is not absent."""
        nearest = self.rows.at(element, self.members[int(self.members[0] == absent)])
        for place in range(count):
            if self.members[place] != absent:
                nearest = min(nearest, self.rows.at(element, self.members[place]))
        return nearest
