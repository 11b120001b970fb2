"""An NK landscape, with the place that is read in each table kept up to date."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.landscape import Landscape
from problems.kernels.compiled import Scalars, compiled, read_only
from problems.problem import Subset


@compiled
class TablePlaces(NamedTuple):
    costs: NDArray[np.int64]
    starts: NDArray[np.int64]
    tables: NDArray[np.int64]
    bits: NDArray[np.int64]
    """Element i sets these bits in the places of `tables[starts[i]:starts[i + 1]]`."""
    places: NDArray[np.int64]
    state: Scalars

    def load(self, subset: Subset) -> None:
        self.state.utility = 0
        for table in range(len(self.places)):
            self.places[table] = 0
            self.state.utility += int(self.costs[table, 0])
        for element in range(len(subset)):
            if subset[element]:
                self.flip(subset, element)

    def utility(self, subset: Subset) -> int:
        return self.state.utility

    def probe(self, subset: Subset, element: int) -> int:
        utility = self.state.utility
        for entry in range(self.starts[element], self.starts[element + 1]):
            table = self.tables[entry]
            place = self.places[table]
            utility += int(self.costs[table, place ^ self.bits[entry]] - self.costs[table, place])
        return utility

    def flip(self, subset: Subset, element: int) -> None:
        self.state.utility = self.probe(subset, element)
        for entry in range(self.starts[element], self.starts[element + 1]):
            self.places[self.tables[entry]] ^= self.bits[entry]


def new_table_places(landscape: Landscape) -> TablePlaces:
    readers = landscape.readers.reshape(-1)
    order = np.argsort(readers, kind="stable")
    tables, positions = np.divmod(order, landscape.readers.shape[1])
    starts = np.searchsorted(readers[order], np.arange(landscape.n + 1))
    costs, places = read_only(landscape.costs), np.zeros(landscape.n, np.int64)
    return TablePlaces(costs, starts, tables, 1 << positions, places, Scalars(utility=0))
