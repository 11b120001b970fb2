"""The number of false clauses of a small 3-SAT formula, from an assignment packed in one vector.

A byte shuffle looks up 32 literals at once, so a probe reads all of a variable's clauses in a few
instructions. With no counts to maintain, loads and flips are nearly free. That suits searches that
restart often and look at few neighbours.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.clause_lists import ClauseLists
from problems.kernels.compiled import Scalars, compiled
from problems.kernels.lanes import (
    BLOCK,
    get_lanes,
    lane_array,
    lane_copy,
    look_up,
    padded,
    set_lanes,
    to_bits,
)
from problems.kernels.words import count_ones, half_word_at, membership
from problems.problem import Subset

_WIDTH = 3
_MOST_VARIABLES = 8 * BLOCK
_ABSENT = -1

# A group of 32 literals is stored as their bytes in the assignment, their bits in those bytes, and
# a mask of the negated ones. An absent literal has no bit, and so is false.
_BITS = BLOCK
_NEGATED = 2 * BLOCK
_GROUP = 3 * BLOCK
# A variable's record is two groups, the other literals of its clauses. The first group's spare
# bytes hold two masks: the clauses in which the variable is negated, and those in which it is not.
_OWN_CLAUSES = _NEGATED + 4
_RECORD = 2 * _GROUP


@compiled
class PackedAssignment(NamedTuple):
    """All that a probe reads lies in one record: the loop has no registers for more arrays."""

    clauses: NDArray[np.uint8]
    """Three groups for every 32 clauses."""
    padding_clauses: int
    variables: NDArray[np.uint8]
    bit_of_variable: NDArray[np.uint8]
    packing_bytes: NDArray[np.uint8]
    packing_words: NDArray[np.int64]
    """The same memory, in which a load packs the subset."""
    state: Scalars

    def load(self, subset: Subset) -> None:
        for start in range(0, len(subset), 64):
            self.packing_words[start >> 6] = to_bits(get_lanes(subset, start, 64))
        set_lanes(self.state.assignment, 0, get_lanes(self.packing_bytes, 0, BLOCK))
        unsatisfied = -self.padding_clauses
        for start in range(0, len(self.clauses), _WIDTH * _GROUP):
            unsatisfied += count_ones(
                self._false_literals(self.clauses, start)
                & self._false_literals(self.clauses, start + _GROUP)
                & self._false_literals(self.clauses, start + 2 * _GROUP)
            )
        self.state.unsatisfied = unsatisfied
        self.state.last_probed = -1

    def utility(self, subset: Subset) -> int:
        return self.state.unsatisfied

    def probe(self, subset: Subset, variable: int) -> int:
        record = variable * _RECORD
        dependent = self._false_literals(self.variables, record)
        dependent &= self._false_literals(self.variables, record + _GROUP)
        own_clauses = record + _OWN_CLAUSES + 4 * membership(subset, variable)
        satisfying = half_word_at(self.variables, own_clauses)
        self.state.last_probed = variable
        # Of the clauses that depend on it, those that it satisfies break and the rest are mended.
        self.state.last_result = (
            self.state.unsatisfied + 2 * count_ones(dependent & satisfying) - count_ones(dependent)
        )
        return self.state.last_result

    def flip(self, subset: Subset, variable: int) -> None:
        if variable != self.state.last_probed:
            self.probe(subset, variable)
        self.flip_if(subset, variable, -1)

    def flip_if(self, subset: Subset, variable: int, mask: int) -> None:
        self.state.unsatisfied += (self.state.last_result - self.state.unsatisfied) & mask
        self.state.last_probed = -1
        bit = get_lanes(self.bit_of_variable, variable * BLOCK, BLOCK) & (mask & 0xFF)
        set_lanes(self.state.assignment, 0, get_lanes(self.state.assignment, 0, BLOCK) ^ bit)

    def _false_literals(self, groups: NDArray[np.uint8], start: int) -> int:
        places = get_lanes(groups, start, BLOCK)
        values = look_up(get_lanes(self.state.assignment, 0, BLOCK), places)
        zeros = to_bits(values & get_lanes(groups, start + _BITS, BLOCK) == 0)
        return zeros ^ half_word_at(groups, start + _NEGATED)


def fits_one_vector(lists: ClauseLists) -> bool:
    return bool(
        lists.n <= _MOST_VARIABLES
        and (np.diff(lists.starts) <= _WIDTH).all()
        and (np.diff(lists.occurrence_starts[::2]) <= BLOCK).all()
    )


def new_packed_assignment(lists: ClauseLists) -> PackedAssignment:
    n, clause_count = lists.n, len(lists.kept)
    clauses = np.full((padded(clause_count), _WIDTH), _ABSENT)
    clauses[:clause_count][_first_places(lists.starts, _WIDTH)] = lists.literals

    # A variable's occurrences fill its lanes in order: first the negated ones, then the others.
    used = _first_places(lists.occurrence_starts[::2], BLOCK)
    own = np.full((n, BLOCK), _ABSENT)
    own[used] = np.arange(2 * n).repeat(np.diff(lists.occurrence_starts))
    whole = clauses[lists.occurrences]
    companions = np.full((n, BLOCK, _WIDTH - 1), _ABSENT)
    companions[used] = whole[whole != own[used][:, None]].reshape(-1, _WIDTH - 1)

    variables = _groups(companions).reshape(n, _RECORD)
    # An unused lane gets a literal that is always true, so it never depends on the variable.
    variables[:, _NEGATED:_OWN_CLAUSES] |= _masks(~used)
    for value in range(2):
        start = _OWN_CLAUSES + 4 * value
        variables[:, start : start + 4] = _masks(own == 2 * np.arange(n)[:, None] + value)

    packing = lane_array(BLOCK, np.uint8)
    return PackedAssignment(
        clauses=lane_copy(_groups(clauses.reshape(-1, BLOCK, _WIDTH)), np.uint8),
        padding_clauses=len(clauses) - clause_count,
        variables=lane_copy(variables, np.uint8),
        bit_of_variable=lane_copy(_masks(np.eye(n, _MOST_VARIABLES, dtype=bool)), np.uint8),
        packing_bytes=packing,
        packing_words=packing.view(np.int64),
        state=Scalars(assignment=packing.copy(), unsatisfied=0, last_probed=-1, last_result=0),
    )


def _first_places(starts: NDArray[np.uint32], width: int) -> NDArray[np.bool_]:
    """A row per list, true in as many first places as the list is long."""
    return np.arange(width) < np.diff(starts)[:, None]


def _groups(clauses: NDArray[np.int64]) -> NDArray[np.uint8]:
    """From blocks of 32 clauses, a group for each block and position in a clause."""
    literals = clauses.transpose(0, 2, 1).reshape(-1, BLOCK)
    present = literals != _ABSENT
    variables = (literals >> 1) * present
    groups = np.zeros((len(literals), _GROUP), np.uint8)
    groups[:, :_BITS] = variables >> 3
    groups[:, _BITS:_NEGATED] = (1 << (variables & 7)) * present
    groups[:, _NEGATED:_OWN_CLAUSES] = _masks(literals & 1 == 0)
    return groups


def _masks(rows: NDArray[np.bool_]) -> NDArray[np.uint8]:
    return np.packbits(rows, axis=1, bitorder="little")
