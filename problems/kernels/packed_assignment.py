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
from problems.kernels.words import count_ones, item_at, membership
from problems.problem import Subset

_WIDTH = 3
_MOST_VARIABLES = 8 * BLOCK
_ABSENT = -1


@compiled
class LiteralRows(NamedTuple):
    """Rows of 32 literals. An absent literal has no bit, and so is false."""

    places: NDArray[np.uint8]
    """For each row, the literals' bytes in the assignment, and then their bits in those bytes."""
    negated: NDArray[np.uint32]

    def false_in(self, assignment: NDArray[np.uint8], row: int) -> int:
        places = get_lanes(self.places, 2 * row * BLOCK, BLOCK)
        bits = get_lanes(self.places, (2 * row + 1) * BLOCK, BLOCK)
        values = look_up(get_lanes(assignment, 0, BLOCK), places) & bits
        return to_bits(values == 0) ^ item_at(self.negated, row)


@compiled
class PackedAssignment(NamedTuple):
    clauses: LiteralRows
    """Three rows for every 32 clauses."""
    padding_clauses: int
    companions: LiteralRows
    """Two rows per variable: the other literals of its clauses."""
    lanes_of_literal: NDArray[np.uint32]
    """Which of those clauses hold each of its two literals."""
    bit_of_variable: NDArray[np.uint8]
    assignment: NDArray[np.uint8]
    assignment_words: NDArray[np.int64]
    """The same memory."""
    state: Scalars

    def load(self, subset: Subset) -> None:
        for start in range(0, len(subset), 64):
            self.assignment_words[start >> 6] = to_bits(get_lanes(subset, start, 64))
        unsatisfied = -self.padding_clauses
        for row in range(0, len(self.clauses.negated), _WIDTH):
            unsatisfied += count_ones(
                self.clauses.false_in(self.assignment, row)
                & self.clauses.false_in(self.assignment, row + 1)
                & self.clauses.false_in(self.assignment, row + 2)
            )
        self.state.unsatisfied = unsatisfied
        self.state.last_probed = -1

    def utility(self, subset: Subset) -> int:
        return self.state.unsatisfied

    def probe(self, subset: Subset, variable: int) -> int:
        dependent = self.companions.false_in(self.assignment, 2 * variable)
        dependent &= self.companions.false_in(self.assignment, 2 * variable + 1)
        true = 2 * variable + membership(subset, variable)
        broken = count_ones(dependent & item_at(self.lanes_of_literal, true))
        mended = count_ones(dependent & item_at(self.lanes_of_literal, true ^ 1))
        self.state.last_probed = variable
        self.state.last_result = self.state.unsatisfied + broken - mended
        return self.state.last_result

    def flip(self, subset: Subset, variable: int) -> None:
        if variable != self.state.last_probed:
            self.probe(subset, variable)
        self.state.unsatisfied = self.state.last_result
        self.state.last_probed = -1
        bit = get_lanes(self.bit_of_variable, variable * BLOCK, BLOCK)
        set_lanes(self.assignment, 0, get_lanes(self.assignment, 0, BLOCK) ^ bit)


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

    assignment = lane_array(BLOCK, np.uint8)
    bit_of_variable = np.packbits(np.eye(n, _MOST_VARIABLES, dtype=bool), axis=1, bitorder="little")
    return PackedAssignment(
        clauses=_literal_rows(clauses.reshape(-1, BLOCK, _WIDTH)),
        padding_clauses=len(clauses) - clause_count,
        companions=_literal_rows(companions),
        lanes_of_literal=_words(own.repeat(2, axis=0) == np.arange(2 * n)[:, None]),
        bit_of_variable=lane_copy(bit_of_variable, np.uint8),
        assignment=assignment,
        assignment_words=assignment.view(np.int64),
        state=Scalars(unsatisfied=0, last_probed=-1, last_result=0),
    )


def _first_places(starts: NDArray[np.uint32], width: int) -> NDArray[np.bool_]:
    """A row per list, true in as many first places as the list is long."""
    return np.arange(width) < np.diff(starts)[:, None]


def _literal_rows(groups: NDArray[np.int64]) -> LiteralRows:
    literals = groups.transpose(0, 2, 1).reshape(-1, BLOCK)
    present = literals != _ABSENT
    variables = (literals >> 1) * present
    places = np.hstack([variables >> 3, (1 << (variables & 7)) * present])
    return LiteralRows(lane_copy(places, np.uint8), _words(literals & 1 == 0))


def _words(rows: NDArray[np.bool_]) -> NDArray[np.uint32]:
    return np.packbits(rows, bitorder="little").view("<u4")
