"""Some of an instance's open columns, copied side by side so that a search meets no others."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Scalars, compiled
from algorithms.specialists.covering.reduced_instance import Lists, ReducedInstance
from problems.kernels.words import item_at, list_at


@compiled
class Core(NamedTuple):
    """Some columns, numbered afresh up to `state.size`. Rows keep their numbers."""

    original: NDArray[np.uint32]
    costs: NDArray[np.int64]
    columns: Lists
    rows: Lists
    state: Scalars

    def select(self, instance: ReducedInstance, wanted: NDArray[np.bool_]) -> None:
        """Copy the open rows of the wanted columns, leaving out the columns that have none."""
        size = end = 0
        for column in range(len(wanted)):
            if wanted[column]:
                start = end
                for row in list_at(instance.columns.entries, instance.columns.starts, column):
                    self.columns.entries[end] = row
                    end += int(instance.open_rows[row])
                if end > start:
                    self.original[size] = column
                    self.costs[size] = instance.costs[column]
                    size += 1
                    self.columns.starts[size] = end
        self.state.size = size

    def list_rows(self) -> None:
        """Make `rows` the transpose of `columns`, which `select` leaves undone."""
        starts = self.rows.starts
        for row in range(len(starts)):
            starts[row] = 0
        for entry in range(item_at(self.columns.starts, self.state.size)):
            starts[self.columns.entries[entry]] += 1
        for row in range(1, len(starts)):
            starts[row] += starts[row - 1]
        for column in range(self.state.size - 1, -1, -1):
            for row in list_at(self.columns.entries, self.columns.starts, column):
                starts[row] -= 1
                self.rows.entries[starts[row]] = column


def new_core(instance: ReducedInstance) -> Core:
    columns, rows = (
        Lists(np.zeros_like(lists.starts), np.zeros(len(lists.entries) + 1, np.uint32))
        for lists in (instance.columns, instance.rows)
    )
    n = len(instance.costs)
    return Core(np.zeros(n, np.uint32), np.zeros(n, np.int64), columns, rows, Scalars(size=0))
