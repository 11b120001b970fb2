"""The number of false clauses of a small 3-SAT formula, from an assignment packed in vectors.

A byte shuffle looks up 32 literals at once, so a probe reads all of a variable's clauses in a few
instructions. With no counts to maintain, loads and flips are nearly free. That suits searches that
restart often and look at few neighbours.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.clause_lists import ClauseLists
from problems.kernels.compiled import Fixed, Scalars, compiled
from problems.kernels.lanes import (
    BLOCK,
    HALF,
    NOWHERE,
    get_lanes,
    lane_array,
    lane_copy,
    look_up,
    padded,
    set_lanes,
    to_bits,
    twice,
)
from problems.kernels.words import count_ones, half_word_at, membership
from problems.problem import Subset

_WIDTH = 3
_NARROW = 8 * HALF
"""The variables that one shuffle reaches. Twice as many take a second one."""
_MOST_VARIABLES = 2 * _NARROW
_ABSENT = -1

# A group of 32 literals is stored as their bytes in the assignment, and their bits in those bytes.
# An absent literal has no bit, and so is false. A record is some groups, then for each a mask of
# its negated literals. Records are kept tight, since a formula barely fits the first-level cache.
_GROUP = 2 * BLOCK
_MASK = 4
_CLAUSE_RECORD = _WIDTH * _GROUP + BLOCK
# A variable's groups are the other literals of its clauses. Its record goes on with the clauses in
# which it is negated, those in which it is not, and the assignment in which it alone is true.
_COMPANIONS = _WIDTH - 1
_OWN_CLAUSES = _COMPANIONS * (_GROUP + _MASK)
_OWN_BIT = _OWN_CLAUSES + 2 * _MASK


@compiled
class PackedAssignment(NamedTuple):
    """Counts false clauses by byte shuffles.

    All that a probe reads lies in one record: the loop has no registers for more arrays.
    """

    clauses: NDArray[np.uint8]
    """A record for every 32 clauses."""
    padding_clauses: int
    variables: NDArray[np.uint8]
    record_size: int
    is_wide: int
    packing_bytes: NDArray[np.uint8]
    packing_words: NDArray[np.int64]
    """The same memory, in which a load packs the subset."""
    state: Scalars
    """`low` and `high` hold their variables twice over, for the two halves of a shuffle."""

    def load(self, subset: Subset) -> None:
        for start in range(0, len(subset), 64):
            self.packing_words[start >> 6] = to_bits(get_lanes(subset, start, 64))
        set_lanes(self.state.low, 0, twice(get_lanes(self.packing_bytes, 0, HALF)))
        set_lanes(self.state.high, 0, twice(get_lanes(self.packing_bytes, HALF, HALF)))
        unsatisfied = -self.padding_clauses
        for record in range(0, len(self.clauses), _CLAUSE_RECORD):
            unsatisfied += count_ones(
                self._false_literals(self.clauses, record, _WIDTH, 0)
                & self._false_literals(self.clauses, record, _WIDTH, 1)
                & self._false_literals(self.clauses, record, _WIDTH, 2)
            )
        self.state.unsatisfied = unsatisfied
        self.state.last_probed = -1

    def utility(self, subset: Subset) -> int:
        return self.state.unsatisfied

    def probe(self, subset: Subset, variable: int) -> int:
        record = variable * self.record_size
        dependent = self._false_literals(self.variables, record, _COMPANIONS, 0)
        dependent &= self._false_literals(self.variables, record, _COMPANIONS, 1)
        own_clauses = record + _OWN_CLAUSES + _MASK * membership(subset, variable)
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
        own_bit = variable * self.record_size + _OWN_BIT
        self._toggle(self.state.low, own_bit, mask)
        if self.is_wide:
            self._toggle(self.state.high, own_bit + HALF, mask)

    def _toggle(self, part: NDArray[np.uint8], bit_at: int, mask: int) -> None:
        bit = twice(get_lanes(self.variables, bit_at, HALF)) & (mask & 0xFF)
        set_lanes(part, 0, get_lanes(part, 0, BLOCK) ^ bit)

    def _false_literals(
        self, records: NDArray[np.uint8], record: int, groups: int, group: int
    ) -> int:
        start = record + group * _GROUP
        places = get_lanes(records, start, BLOCK)
        values = look_up(get_lanes(self.state.low, 0, BLOCK), places)
        if self.is_wide:
            values |= look_up(get_lanes(self.state.high, 0, BLOCK), places ^ NOWHERE)
        zeros = to_bits(values & get_lanes(records, start + BLOCK, BLOCK) == 0)
        return zeros ^ half_word_at(records, record + groups * _GROUP + group * _MASK)


def fits_packed(lists: ClauseLists) -> bool:
    return bool(
        lists.n <= _MOST_VARIABLES
        and (np.diff(lists.starts) <= _WIDTH).all()
        and (np.diff(lists.occurrence_starts[::2]) <= BLOCK).all()
    )


def new_packed_assignment(lists: ClauseLists) -> PackedAssignment:
    n, clause_count = lists.n, len(lists.kept)
    is_wide = n > _NARROW
    clauses = np.full((padded(clause_count), _WIDTH), _ABSENT)
    clauses[:clause_count][_first_places(lists.starts, _WIDTH)] = lists.literals

    # A variable's occurrences fill its lanes in order: first the negated ones, then the others.
    used = _first_places(lists.occurrence_starts[::2], BLOCK)
    own = np.full((n, BLOCK), _ABSENT)
    own[used] = np.arange(2 * n).repeat(np.diff(lists.occurrence_starts))
    whole = clauses[lists.occurrences]
    companions = np.full((n, BLOCK, _COMPANIONS), _ABSENT)
    companions[used] = whole[whole != own[used][:, None]].reshape(-1, _COMPANIONS)

    variables = np.hstack(
        [
            _records(companions),
            *(_masks(own == 2 * np.arange(n)[:, None] + value) for value in range(2)),
            _masks(np.eye(n, _MOST_VARIABLES if is_wide else _NARROW, dtype=bool)),
        ]
    )
    # An unused lane gets a literal that is always true, so it never depends on the variable.
    variables[:, _COMPANIONS * _GROUP :][:, :_MASK] |= _masks(~used)

    packing = lane_array(BLOCK, np.uint8)
    return PackedAssignment(
        clauses=lane_copy(_records(clauses.reshape(-1, BLOCK, _WIDTH)), np.uint8),
        padding_clauses=len(clauses) - clause_count,
        variables=lane_copy(variables, np.uint8),
        record_size=Fixed(padded(variables.shape[1])),
        is_wide=Fixed(is_wide),
        packing_bytes=packing,
        packing_words=packing.view(np.int64),
        state=Scalars(
            low=packing.copy(), high=packing.copy(), unsatisfied=0, last_probed=-1, last_result=0
        ),
    )


def _first_places(starts: NDArray[np.uint32], width: int) -> NDArray[np.bool_]:
    """A row per list, true in as many first places as the list is long."""
    return np.arange(width) < np.diff(starts)[:, None]


def _records(clauses: NDArray[np.int64]) -> NDArray[np.uint8]:
    """A row for each block of 32 clauses, with a group for each position in a clause."""
    literals = clauses.transpose(0, 2, 1)
    present = literals != _ABSENT
    variables = (literals >> 1) * present
    is_high, places = np.divmod(variables >> 3, HALF)
    groups = np.dstack([places | is_high * NOWHERE, (1 << (variables & 7)) * present])
    negated = _masks((literals & 1 == 0).reshape(len(clauses), -1))
    return np.hstack([groups.reshape(len(clauses), -1).astype(np.uint8), negated])


def _masks(rows: NDArray[np.bool_]) -> NDArray[np.uint8]:
    return np.packbits(rows, axis=1, bitorder="little")
