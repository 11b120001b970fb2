"""The number of false clauses of a small 3-SAT formula, with sets of clauses as bit planes.

A load, a probe and a flip are a few vector operations and no branch, which suits searches that
restart often and look at few neighbours.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.clause_lists import ClauseLists
from problems.kernels.compiled import Fixed, compiled
from problems.kernels.lanes import (
    Lanes,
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
    words: int
    """The length of a plane."""
    clause_count: int

    def load(self, subset: Subset) -> None:
        ones = twos = same_lanes(self.ones, 0, self.words)
        for variable in range(len(subset)):
            won = self._plane(2 * variable + subset[variable])
            twos = twos | (ones & won)
            ones = ones ^ won
        set_lanes(self.ones, 0, ones)
        set_lanes(self.twos, 0, twos)

    def utility(self, subset: Subset) -> int:
        ones, twos = self._counts()
        return self.clause_count - sum_of_lanes(ones_per_lane(ones | twos))

    def probe(self, subset: Subset, variable: int) -> int:
        ones, twos = self._counts()
        lost, won = self._changes(subset, variable)
        return self.clause_count - sum_of_lanes(ones_per_lane(twos | won | (ones & ~lost)))

    def flip(self, subset: Subset, variable: int) -> None:
        ones, twos = self._counts()
        lost, won = self._changes(subset, variable)
        set_lanes(self.twos, 0, twos ^ (ones & won) ^ (~ones & lost))
        set_lanes(self.ones, 0, ones ^ won ^ lost)

    def _counts(self) -> tuple[Lanes, Lanes]:
        return get_lanes(self.ones, 0, self.words), get_lanes(self.twos, 0, self.words)

    def _changes(self, subset: Subset, variable: int) -> tuple[Lanes, Lanes]:
        """The clauses that lose a true literal by a flip, and those that win one."""
        true = 2 * variable + subset[variable]
        return self._plane(true), self._plane(true ^ 1)

    def _plane(self, literal: int) -> Lanes:
        return get_lanes(self.clauses_of, literal * self.words, self.words)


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
    return ClausePlanes(clauses_of, ones, twos, Fixed(len(ones)), clause_count)
