"""Some of an instance's open columns, copied side by side so that a search meets no others."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.specialists.covering.reduced_instance import Lists, ReducedInstance
from problems.kernels.words import item_at, list_at

_COLUMNS_PER_LOOK = 4096


@compiled
class Core(NamedTuple):
    """Some columns, numbered afresh up to `state.size`."""

    original: NDArray[np.uint32]
    costs: NDArray[np.int64]
    columns: Lists
    rows: Lists
    state: Scalars

    def select(self, instance: ReducedInstance, wanted: NDArray[np.bool_]) -> None:
        """Copy the wanted columns that have open rows. Rows keep their numbers."""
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

    def select_breadth_first(
        self, run: Run, instance: ReducedInstance, numbers: NDArray[np.int64]
    ) -> None:
        """Copy all that is open, with the rows numbered afresh too, so that neighbours lie close.

        `numbers` is scratch space for the columns and then the rows. If the run is over, the copy
        is left unfinished.
        """
        n = len(self.costs)
        for item in range(len(numbers)):
            numbers[item] = -1
        size = done = rows = end = 0
        for root in range(n):
            if instance.open_columns[root] and numbers[root] < 0:
                self.original[size], numbers[root] = root, size
                size += 1
            while done < size:
                if done % _COLUMNS_PER_LOOK == 0 and run.over_now():
                    return
                column = item_at(self.original, done)
                for row in list_at(instance.columns.entries, instance.columns.starts, column):
                    if instance.open_rows[row] and numbers[n + row] < 0:
                        numbers[n + row] = rows
                        rows += 1
                        size = self._number_columns(instance, row, numbers, size)
                    self.columns.entries[end] = max(numbers[n + row], 0)
                    end += int(instance.open_rows[row])
                self.costs[done] = instance.costs[column]
                done += 1
                self.columns.starts[done] = end
        self.state.size = size

    def _number_columns(
        self, instance: ReducedInstance, row: int, numbers: NDArray[np.int64], size: int
    ) -> int:
        for column in list_at(instance.rows.entries, instance.rows.starts, row):
            if instance.open_columns[column] and numbers[column] < 0:
                self.original[size], numbers[column] = column, size
                size += 1
        return size

    def list_rows(self) -> None:
        """Make `rows` the transpose of `columns`, which `select` leaves undone."""
        self.rows.transpose(self.columns, self.state.size)


def new_core(instance: ReducedInstance) -> Core:
    columns, rows = (
        Lists(np.zeros_like(lists.starts), np.zeros(len(lists.entries) + 1, np.uint32))
        for lists in (instance.columns, instance.rows)
    )
    n = len(instance.costs)
    return Core(np.zeros(n, np.uint32), np.zeros(n, np.int64), columns, rows, Scalars(size=0))
