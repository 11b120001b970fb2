"""Finding the vertices with the lowest value in a set, 64 at a time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import compiled
from algorithms.specialists.graphs.bits import WORD, Bits
from problems.kernels.lanes import (
    from_bits,
    get_lanes,
    highest_value,
    lane_array,
    lowest_lane,
    minimum,
    same_lanes,
    to_bits,
    where,
)
from problems.kernels.words import count_ones, item_at, nth_one


@compiled
class Shortlist(NamedTuple):
    """The vertices that tie for a choice. No method branches on the data."""

    bits: Bits
    counts: NDArray[np.int32]
    """For each word, the vertices in the words before it."""

    def lowest(self, values: NDArray[Any], among: Bits) -> int:
        lowest = same_lanes(values, highest_value(values), WORD)
        for word in range(len(self.bits)):
            lower = minimum(lowest, get_lanes(values, word * WORD, WORD))
            lowest = where(from_bits(among[word], WORD), lower, lowest)
        return int(lowest_lane(lowest))

    def keep(self, values: NDArray[Any], among: Bits, most: int) -> int:
        """List the vertices among these whose value is at most this, and count them."""
        count = 0
        for word in range(len(self.bits)):
            kept = to_bits(get_lanes(values, word * WORD, WORD) <= most) & item_at(among, word)
            self.bits[word] = kept
            self.counts[word] = count
            count += count_ones(kept)
        return count

    def nth(self, rank: int) -> int:
        word = -1
        for start in range(0, len(self.counts), 16):
            word += count_ones(to_bits(get_lanes(self.counts, start, 16) <= rank))
        return word * WORD + nth_one(item_at(self.bits, word), rank - item_at(self.counts, word))


def new_shortlist(n: int) -> Shortlist:
    words = -(-n // WORD)
    counts = lane_array(words, np.int32, 16)
    counts[:] = np.iinfo(np.int32).max  # No rank falls in the padding.
    return Shortlist(np.zeros(words, np.int64), counts)
