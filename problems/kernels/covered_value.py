"""The value of the rows that some sets cover, from a count for each row."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.compiled import Scalars, compiled
from problems.kernels.words import item_at, membership
from problems.problem import Subset


@compiled
class CoveredValue(NamedTuple):
    starts: NDArray[np.int64]
    rows: NDArray[np.uint32]
    values: NDArray[np.int64]
    counts: NDArray[np.int32]
    state: Scalars

    def load(self, subset: Subset) -> None:
        self.state.utility = 0
        for row in range(len(self.counts)):
            self.counts[row] = 0
        for column in range(len(subset)):
            if subset[column]:
                self._flip(column, 0)

    def utility(self, subset: Subset) -> int:
        return self.state.utility

    def probe(self, subset: Subset, column: int) -> int:
        return self.state.utility + self._change(column, membership(subset, column))

    def flip(self, subset: Subset, column: int) -> None:
        self._flip(column, membership(subset, column))

    def _change(self, column: int, is_member: int) -> int:
        total = 0
        for entry in range(item_at(self.starts, column), item_at(self.starts, column + 1)):
            row = item_at(self.rows, entry)
            total += item_at(self.values, row) * (item_at(self.counts, row) == is_member)
        return total if is_member else -total

    def _flip(self, column: int, is_member: int) -> None:
        self.state.utility += self._change(column, is_member)
        for entry in range(item_at(self.starts, column), item_at(self.starts, column + 1)):
            self.counts[self.rows[entry]] += 1 - 2 * is_member
