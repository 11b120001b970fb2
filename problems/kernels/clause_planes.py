"""The number of false clauses of a small 3-SAT formula, with sets of clauses as bit planes.

A load, a probe and a flip are a few vector operations and no branch, which suits searches that
restart often and look at few neighbours.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.clause_lists import ClauseLists
from problems.kernels.compiled import Fixed, Scalars, compiled
from problems.kernels.lanes import (
    Lanes,
    get_lanes,
    lane_copy,
    ones_per_lane,
    padded,
    same_lanes,
    set_lanes,
    sum_of_lanes,
    to_bits,
)
from problems.kernels.words import membership
from problems.problem import Subset

_WORDS = 8
_CLAUSES_PER_VECTOR = 64 * _WORDS
# Beyond these sizes the planes outgrow the cache, and occurrence lists are faster.
_MOST_CLAUSES = 4 * _CLAUSES_PER_VECTOR
_MOST_VARIABLES = 512
_NIBBLE = 4
_ASSIGNMENTS = 1 << _NIBBLE


@compiled
class ClausePlanes(NamedTuple):
    """A clause's count of true literals, 0 to 3, is spread over two planes."""

    clauses_of: NDArray[np.uint64]
    """A plane per literal."""
    counts_of_nibble: NDArray[np.uint64]
    """For each four variables and each of their 16 assignments, the two planes that they give."""
    words: int
    """The length of a plane."""
    clause_count: int
    state: Scalars

    def load(self, subset: Subset) -> None:
        ones = twos = same_lanes(self.clauses_of, 0, self.words)
        for start in range(0, len(subset), _NIBBLE):
            assignment = to_bits(get_lanes(subset, start, _NIBBLE))
            entry = 2 * self.words * (start * (_ASSIGNMENTS // _NIBBLE) + assignment)
            more_ones = get_lanes(self.counts_of_nibble, entry, self.words)
            more_twos = get_lanes(self.counts_of_nibble, entry + self.words, self.words)
            twos = twos | more_twos | (ones & more_ones)
            ones = ones ^ more_ones
        self._set_counts(ones, twos)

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
        self._set_counts(ones ^ won ^ lost, twos ^ (ones & won) ^ (~ones & lost))

    def _set_counts(self, ones: Lanes, twos: Lanes) -> None:
        set_lanes(self.state.ones, 0, ones)
        set_lanes(self.state.twos, 0, twos)

    def _counts(self) -> tuple[Lanes, Lanes]:
        return get_lanes(self.state.ones, 0, self.words), get_lanes(self.state.twos, 0, self.words)

    def _changes(self, subset: Subset, variable: int) -> tuple[Lanes, Lanes]:
        """The clauses that lose a true literal by a flip, and those that win one."""
        true = 2 * variable + membership(subset, variable)
        return self._plane(true), self._plane(true ^ 1)

    def _plane(self, literal: int) -> Lanes:
        return get_lanes(self.clauses_of, literal * self.words, self.words)


def fits_planes(lists: ClauseLists) -> bool:
    is_small = len(lists.kept) <= _MOST_CLAUSES and lists.n <= _MOST_VARIABLES
    return is_small and bool((np.diff(lists.starts) <= 3).all())


def new_clause_planes(lists: ClauseLists) -> ClausePlanes:
    clause_count = len(lists.kept)
    shape = 2 * padded(lists.n, _NIBBLE), padded(clause_count, _CLAUSES_PER_VECTOR)
    bits = np.zeros(shape, np.bool_)
    bits[lists.literals, np.arange(clause_count).repeat(np.diff(lists.starts))] = True
    planes = np.packbits(bits, axis=1).view(np.uint64)
    words = planes.shape[1]

    by_nibble = planes.reshape(-1, _NIBBLE, 2, words)
    ones, twos = np.zeros((2, len(by_nibble), _ASSIGNMENTS, words), np.uint64)
    for variable in range(_NIBBLE):
        won = by_nibble[:, variable, np.arange(_ASSIGNMENTS) >> variable & 1]
        twos |= ones & won
        ones ^= won
    return ClausePlanes(
        clauses_of=lane_copy(planes, np.uint64, _WORDS),
        counts_of_nibble=lane_copy(np.dstack([ones, twos]).reshape(-1), np.uint64, _WORDS),
        words=Fixed(words),
        clause_count=clause_count,
        state=Scalars(ones=np.zeros(words, np.uint64), twos=np.zeros(words, np.uint64)),
    )
