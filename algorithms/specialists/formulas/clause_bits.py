"""What `BreakCounts` offers, from one bit per clause: for few variables in many long clauses."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.run.random_stream import RandomStream
from problems import Scalars, Subset, compiled, read_only
from problems.kernels.clause_lists import ClauseLists
from problems.kernels.lanes import (
    get_lanes,
    lane_array,
    ones_per_lane,
    padded,
    same_lanes,
    set_lanes,
    sum_of_lanes,
)
from problems.kernels.words import item_at, membership, nth_one

_LANES = 8
_BLOCK_CLAUSES = 64 * _LANES
_LONGEST = 7
_OCCURRENCES_PER_BLOCK = 7
"""A flip does about as much for a block here as for this many occurrences in lists."""

# The record of a block of clauses: three bits of each one's count of true literals, the clauses
# with a count of one and of zero, and for each lane the false clauses in the blocks before.
_ONES, _TWOS, _FOURS, _CRITICAL, _FALSE, _FALSE_BEFORE, _RECORD = range(0, 7 * _LANES, _LANES)


@compiled
class ClauseBits(NamedTuple):
    starts: NDArray[np.uint32]
    literals: NDArray[np.uint32]
    blocks: int
    rows: NDArray[np.int64]
    """For each literal, its clauses. Then a row for the padding."""
    records: NDArray[np.int64]
    """One for each block, and a last one that only counts the false clauses before it."""
    state: Scalars

    def load(self, subset: Subset) -> None:
        for block in range(self.blocks):
            record = block * _RECORD
            ones = twos = same_lanes(self.rows, 0, _LANES)
            fours = self._row(2 * len(subset), block)
            for variable in range(len(subset)):
                true = self._row(2 * variable + membership(subset, variable), block)
                fours = fours ^ (twos & ones & true)
                twos = twos ^ (ones & true)
                ones = ones ^ true
            self._store(record, ones, twos, fours)
        self._count_false()

    def false_count(self) -> int:
        return self.state.false

    def draw_false(self, random: RandomStream) -> int:
        rank = random.below(self.state.false)
        lane = passed = total = 0
        for other in range(_LANES - 1):
            in_lane = item_at(self.records, self.blocks * _RECORD + _FALSE_BEFORE + other)
            total += in_lane
            lane += total <= rank
            passed += in_lane * (total <= rank)
        rank -= passed
        block = 0
        for later in range(1, self.blocks):
            block += item_at(self.records, later * _RECORD + _FALSE_BEFORE + lane) <= rank
        place = block * _RECORD + lane
        rank -= item_at(self.records, place + _FALSE_BEFORE)
        bit = nth_one(item_at(self.records, place + _FALSE), rank)
        return block * _BLOCK_CLAUSES + lane * 64 + bit

    def breaks(self, literal: int) -> int:
        broken = same_lanes(self.rows, 0, _LANES)
        for block in range(self.blocks):
            critical = get_lanes(self.records, block * _RECORD + _CRITICAL, _LANES)
            broken = broken + ones_per_lane(critical & self._row(literal ^ 1, block))
        return sum_of_lanes(broken)

    def make_true(self, literal: int) -> None:
        for block in range(self.blocks):
            record = block * _RECORD
            ones = get_lanes(self.records, record + _ONES, _LANES)
            twos = get_lanes(self.records, record + _TWOS, _LANES)
            fours = get_lanes(self.records, record + _FOURS, _LANES)
            losing = self._row(literal ^ 1, block)
            changing = losing | self._row(literal, block)
            # Counting up carries past a one, and counting down borrows past a zero.
            carry = changing & (ones ^ losing)
            self._store(record, ones ^ changing, twos ^ carry, fours ^ (carry & (twos ^ losing)))
        self._count_false()

    def _store(
        self,
        record: int,
        ones: NDArray[np.int64],
        twos: NDArray[np.int64],
        fours: NDArray[np.int64],
    ) -> None:
        set_lanes(self.records, record + _ONES, ones)
        set_lanes(self.records, record + _TWOS, twos)
        set_lanes(self.records, record + _FOURS, fours)
        set_lanes(self.records, record + _CRITICAL, ones & ~(twos | fours))
        set_lanes(self.records, record + _FALSE, ~(ones | twos | fours))

    def _count_false(self) -> None:
        false = same_lanes(self.rows, 0, _LANES)
        for block in range(self.blocks):
            record = block * _RECORD
            false = false + ones_per_lane(get_lanes(self.records, record + _FALSE, _LANES))
            set_lanes(self.records, record + _RECORD + _FALSE_BEFORE, false)
        self.state.false = sum_of_lanes(false)

    def _row(self, literal: int, block: int) -> NDArray[np.int64]:
        return get_lanes(self.rows, (literal * self.blocks + block) * _LANES, _LANES)


def suits_bits(lists: ClauseLists) -> bool:
    """Whether the counts fit three bits, and a pass over all clauses beats one over two lists."""
    lengths = np.diff(lists.starts)
    return bool(
        ((lengths > 0) & (lengths <= _LONGEST)).all()
        and _OCCURRENCES_PER_BLOCK * (_blocks(lists) + 3) * lists.n < len(lists.literals)
    )


def new_clause_bits(lists: ClauseLists) -> ClauseBits:
    blocks = _blocks(lists)
    bits = np.zeros((2 * lists.n + 1, blocks * _BLOCK_CLAUSES), np.bool_)
    bits[np.arange(2 * lists.n).repeat(np.diff(lists.occurrence_starts)), lists.occurrences] = True
    bits[-1, len(lists.kept) :] = True
    rows = lane_array(bits.size // 64, np.int64, _LANES)
    rows[:] = np.packbits(bits, bitorder="little").view(np.int64)
    records = lane_array((blocks + 1) * _RECORD, np.int64)
    return ClauseBits(
        read_only(lists.starts), read_only(lists.literals), blocks, rows, records, Scalars(false=0)
    )


def _blocks(lists: ClauseLists) -> int:
    return padded(len(lists.kept), _BLOCK_CLAUSES) // _BLOCK_CLAUSES
