"""Each training row's two nearest kept rows.

A key is twice a neighbour's rank by distance, plus 1 if its class differs. So the lowest key is
the nearest neighbour's, and its last bit is the error.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.compiled import Scalars, compiled
from problems.kernels.lanes import (
    BLOCK,
    get_lanes,
    lane_array,
    maximum,
    minimum,
    padded,
    same_lanes,
    set_lanes,
    sum_of_lanes,
    to_bits,
    where,
)
from problems.kernels.subset_cost import SubsetCost
from problems.learning.distances import distance_blocks
from problems.learning.scaled_table import SplitTable
from problems.problem import Subset

# A row's key for itself, and for no neighbour. It is odd: an error.
_NOBODY = 2**15 - 1


@compiled
class NearestRanks(NamedTuple):
    keys: NDArray[np.int16]
    """A padded row per element: its key in the eyes of each training row."""
    cost: SubsetCost
    first: NDArray[np.int16]
    second: NDArray[np.int16]
    members: NDArray[np.uint32]
    state: Scalars

    def load(self, subset: Subset) -> None:
        self._list_members(subset, -1)
        for start in range(0, len(self.first), BLOCK):
            self._search(start)

    def utility(self, subset: Subset) -> int:
        errors = same_lanes(self.first, 0, BLOCK)
        for start in range(0, len(self.first), BLOCK):
            errors = errors + (get_lanes(self.first, start, BLOCK) & 1)
        return self.cost.of(self._counted(errors, len(subset)), self.state.size)

    def probe(self, subset: Subset, element: int) -> int:
        errors = same_lanes(self.first, 0, BLOCK)
        for start in range(0, len(self.first), BLOCK):
            keys, first = self._keys(element, start), get_lanes(self.first, start, BLOCK)
            # Only a member can hold the first place, and only an outsider can beat it.
            nearest = where(
                keys == first, get_lanes(self.second, start, BLOCK), minimum(keys, first)
            )
            errors = errors + (nearest & 1)
        size = self.state.size + (-1 if subset[element] else 1)
        return self.cost.of(self._counted(errors, len(subset)), size)

    def flip(self, subset: Subset, element: int) -> None:
        if subset[element]:
            self._list_members(subset, element)
        else:
            self.state.size += 1
        for start in range(0, len(self.first), BLOCK):
            keys, second = self._keys(element, start), get_lanes(self.second, start, BLOCK)
            if not subset[element]:
                first = get_lanes(self.first, start, BLOCK)
                set_lanes(self.first, start, minimum(first, keys))
                set_lanes(self.second, start, minimum(second, maximum(first, keys)))
            elif to_bits((keys <= second) & (keys != _NOBODY)):
                self._search(start)

    def _keys(self, element: int, start: int) -> NDArray[np.int16]:
        return get_lanes(self.keys, element * len(self.first) + start, BLOCK)

    def _counted(self, errors: NDArray[np.int16], rows: int) -> int:
        """The sum of the errors, without the padding, which never has a neighbour."""
        return sum_of_lanes(errors) - (len(self.first) - rows)

    def _list_members(self, subset: Subset, leaving: int) -> None:
        size = 0
        for element in range(len(subset)):
            self.members[size] = element
            size += int(subset[element] & (element != leaving))
        self.state.size = size

    def _search(self, start: int) -> None:
        first = second = same_lanes(self.first, _NOBODY, BLOCK)
        for member in range(self.state.size):
            keys = self._keys(int(self.members[member]), start)
            second = minimum(second, maximum(first, keys))
            first = minimum(first, keys)
        set_lanes(self.first, start, first)
        set_lanes(self.second, start, second)


def new_nearest_ranks(examples: SplitTable, cost: SubsetCost) -> NearestRanks:
    n = len(examples.training)
    return NearestRanks(
        keys=_keys(examples),
        cost=cost,
        first=lane_array(n, np.int16),
        second=lane_array(n, np.int16),
        members=np.zeros(n, np.uint32),
        state=Scalars(size=0),
    )


def _keys(examples: SplitTable) -> NDArray[np.int16]:
    rows, is_text = examples.training, examples.is_text
    n, places = len(rows), rows.places
    keys = lane_array(n * padded(n), np.int16)
    keys[:] = _NOBODY
    by_element = keys.reshape(n, -1)
    blocks = distance_blocks(rows, rows, np.ones_like(is_text), is_text)
    for row, distances in enumerate(chain.from_iterable(blocks)):
        others = distances.argsort(kind="stable")[:-1]
        differs = rows.classes[others] != rows.classes[row]
        by_element[places[others], row] = 2 * np.arange(n - 1) + differs
    return keys
