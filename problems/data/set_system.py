"""The data of set covering and set partitioning: columns, each with a cost and some rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class SetSystem:
    """Column j covers `rows[starts[j]:starts[j + 1]]`, which are sorted, distinct and from 0."""

    row_count: int
    costs: NDArray[np.int64]
    """Whole and not negative."""
    starts: NDArray[np.int64]
    rows: NDArray[np.uint32]

    @classmethod
    def from_pairs(
        cls, row_count: int, costs: ArrayLike, rows: ArrayLike, columns: ArrayLike
    ) -> Self:
        """`columns[i]` covers `rows[i]`. The pairs may come in any order, and more than once."""
        costs = np.array(costs, np.int64)
        keys = np.sort(np.asarray(columns, np.int64) << 32 | np.asarray(rows, np.int64))
        keys = keys[np.diff(keys, prepend=-1) != 0]
        starts = np.searchsorted(keys >> 32, np.arange(len(costs) + 1))
        return cls(row_count, costs, starts, keys.astype(np.uint32))

    @property
    def n(self) -> int:
        return len(self.costs)

    @cached_property
    def column_of_entry(self) -> NDArray[np.int64]:
        return np.arange(self.n).repeat(np.diff(self.starts))

    def coverage(self, subset: NDArray[np.bool_]) -> NDArray[np.int64]:
        """For each row, how many of the subset's columns cover it."""
        return np.bincount(self.rows[subset[self.column_of_entry]], minlength=self.row_count)

    def by_row(self) -> tuple[NDArray[np.int64], NDArray[np.uint32]]:
        """The transpose: where each row's columns start, and those columns."""
        order = np.argsort(self.rows, kind="stable")
        starts = np.searchsorted(self.rows[order], np.arange(self.row_count + 1))
        return starts, self.column_of_entry[order].astype(np.uint32)
