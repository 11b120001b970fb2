"""The number of false clauses of a small 3-SAT formula, with sets of clauses as bit planes.

A load, a probe and a flip are a few vector operations and no branch, which suits searches that
restart often and look at few neighbours.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.clause_lists import ClauseLists
from problems.kernels.compiled import compiled
from problems.kernels.lanes import (
    get_lanes,
    lane_array,
    ones_per_lane,
    padded,
    same_lanes,
    set_lanes,
    sum_of_lanes,
)
from problems.problem import Subset

_WORDS = 8
_CLAUSES_PER_VECTOR = 64 * _WORDS
# Beyond these sizes the planes outgrow the cache, and occurrence lists are faster.
_MOST_CLAUSES = 4 * _CLAUSES_PER_VECTOR
_MOST_VARIABLES = 1024


@compiled
class ClausePlanes(NamedTuple):
    """A clause's count of true literals, 0 to 3, is spread over two planes."""

    clauses_of: NDArray[np.uint64]
    """A plane per literal."""
    ones: NDArray[np.uint64]
    twos: NDArray[np.uint64]
    clause_count: int

    def load(self, subset: Subset) -> None:
        width = len(self.ones)
        for start in range(0, width, _WORDS):
            ones = twos = same_lanes(self.ones, 0, _WORDS)
            for variable in range(len(subset)):
                true = 2 * variable + subset[variable]
                won = get_lanes(self.clauses_of, true * width + start, _WORDS)
                twos = twos | (ones & won)
                ones = ones ^ won
            set_lanes(self.ones, start, ones)
            set_lanes(self.twos, start, twos)

    def utility(self, subset: Subset) -> int:
        satisfied = same_lanes(self.ones, 0, _WORDS)
        for start in range(0, len(self.ones), _WORDS):
            ones, twos = get_lanes(self.ones, start, _WORDS), get_lanes(self.twos, start, _WORDS)
            satisfied = satisfied + ones_per_lane(ones | twos)
        return self.clause_count - sum_of_lanes(satisfied)

    def probe(self, subset: Subset, variable: int) -> int:
        width = len(self.ones)
        true = 2 * variable + subset[variable]
        satisfied = same_lanes(self.ones, 0, _WORDS)
        for start in range(0, width, _WORDS):
            ones, twos = get_lanes(self.ones, start, _WORDS), get_lanes(self.twos, start, _WORDS)
            lost = get_lanes(self.clauses_of, true * width + start, _WORDS)
            won = get_lanes(self.clauses_of, (true ^ 1) * width + start, _WORDS)
            satisfied = satisfied + ones_per_lane(twos | won | (ones & ~lost))
        return self.clause_count - sum_of_lanes(satisfied)

    def flip(self, subset: Subset, variable: int) -> None:
        width = len(self.ones)
        true = 2 * variable + subset[variable]
        for start in range(0, width, _WORDS):
            ones, twos = get_lanes(self.ones, start, _WORDS), get_lanes(self.twos, start, _WORDS)
            lost = get_lanes(self.clauses_of, true * width + start, _WORDS)
            won = get_lanes(self.clauses_of, (true ^ 1) * width + start, _WORDS)
            set_lanes(self.twos, start, twos ^ (ones & won) ^ (~ones & lost))
            set_lanes(self.ones, start, ones ^ won ^ lost)


def fits_planes(lists: ClauseLists) -> bool:
    is_small = len(lists.kept) <= _MOST_CLAUSES and lists.n <= _MOST_VARIABLES
    return is_small and bool((np.diff(lists.starts) <= 3).all())


def new_clause_planes(lists: ClauseLists) -> ClausePlanes:
    clause_count = len(lists.kept)
    bits = np.zeros((2 * lists.n, padded(clause_count, _CLAUSES_PER_VECTOR)), np.bool_)
    bits[lists.literals, np.arange(clause_count).repeat(np.diff(lists.starts))] = True
    planes = np.packbits(bits, axis=1).view(np.uint64)
    clauses_of = lane_array(planes.size, np.uint64, _WORDS)
    clauses_of[:] = planes.reshape(-1)
    ones, twos = (lane_array(planes.shape[1], np.uint64, _WORDS) for _ in range(2))
    return ClausePlanes(clauses_of, ones, twos, clause_count)
