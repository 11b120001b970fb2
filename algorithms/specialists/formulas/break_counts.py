"""The false clauses, and how many clauses each flip would break, kept up to date in lists."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.run.random_stream import RandomStream
from problems import Subset
from problems.kernels.clause_lists import ClauseLists
from problems.kernels.compiled import Fixed, Scalars, compiled, rarely, read_only
from problems.kernels.lanes import get_lanes, narrowest, to_bits
from problems.kernels.words import INDEX, count_ones, item_at, membership

_LISTED = 1
_ONE = 2
_FILLER_TALLY = 8 * _ONE
_BATCH = 4
_SIEVE = 48
_CACHED_CLAUSES = 1 << 15
"""Beyond so many, a flip spends its time waiting for memory."""
_PLANNED_DRAWS = 16
_MANY_SUSPECTS = 64
_SIFT_FROM_LENGTH = 4.5
"""In longer clauses, few have under two true literals, and it pays to sift those out first."""


@compiled
class BreakCounts(NamedTuple):
    """The false clauses, and each variable's break count.

    A flip has no branch that depends on one clause, since none could be predicted. It reads a batch
    of clauses before it writes any. Many machines hold back every read until the addresses of all
    earlier writes are known, and would otherwise take one clause at a time.
    """

    starts: NDArray[np.uint32]
    literals: NDArray[np.uint32]
    occurrence_starts: NDArray[np.uint32]
    occurrences: NDArray[np.uint32]
    """Each list is filled up to whole batches with a last clause, which is amply true."""
    tallies: NDArray[Any]
    """For each clause, from the lowest bit: whether it is in `suspects`, the count of its true
    variables, and from `shift` on their XOR. With a count of one, that is the critical variable."""
    shift: int
    counts: NDArray[Any]
    suspects: NDArray[np.uint32]
    """Every false clause, and some that were mended in passing, which leave when they are drawn."""
    plan: NDArray[np.uint32]
    """In a large formula, the places in `suspects` that the next draws take."""
    plans_from: int
    """The number of suspects above which it does so."""
    sifts: bool
    before: NDArray[Any]
    """The tallies that the clauses of one literal had before the flip."""
    state: Scalars

    def load(self, subset: Subset) -> None:
        for variable in range(len(self.counts)):
            self.counts[variable] = 0
        self.state.suspects = self.state.false = self.state.planned = 0
        self._reset_filler()
        for clause in range(len(self.tallies) - 1):
            tally = 0
            for place in range(item_at(self.starts, clause), item_at(self.starts, clause + 1)):
                literal = item_at(self.literals, place)
                is_true = membership(subset, literal >> 1) == literal & 1
                tally = (tally ^ (literal >> 1 << self.shift) * is_true) + _ONE * is_true
            self.tallies[clause] = tally
            self.state.false += tally == 0
            if self.starts[clause] < self.starts[clause + 1]:
                self._note_loss(clause, tally)

    def false_count(self) -> int:
        return self.state.false

    def draw_false(self, random: RandomStream) -> int:
        """A false clause that is not empty. The next flip must mend it."""
        while True:
            place = self._draw_place(random)
            clause = item_at(self.suspects, place)
            self.state.suspects -= 1
            self.suspects[place] = item_at(self.suspects, self.state.suspects)
            tally = item_at(self.tallies, clause) - _LISTED
            self.tallies[clause] = tally
            if tally == 0:
                return clause

    def breaks(self, literal: int) -> int:
        """The clauses that become false if this false literal is made true."""
        return item_at(self.counts, literal >> 1)

    def make_true(self, literal: int) -> None:
        variable = literal >> 1
        broken = item_at(self.counts, variable)
        share = variable << self.shift
        if self.sifts:
            mended = self._gain_sifted(literal, share)
            self._lose_sifted(literal ^ 1, share)
        else:
            mended = self._gain(literal, share)
            self._lose(literal ^ 1, share)
        self.counts[variable & INDEX] = mended
        self.state.false += broken - mended

    def _draw_place(self, random: RandomStream) -> int:
        if rarely(self.state.suspects > self.plans_from):
            if self.state.planned == 0:
                self._plan(random)
            self.state.planned -= 1
            if item_at(self.plan, self.state.planned) < self.state.suspects:
                return item_at(self.plan, self.state.planned)
        return random.below(self.state.suspects)

    def _plan(self, random: RandomStream) -> None:
        """Draw places ahead and read what they lead to, so that the cache misses overlap."""
        total = 0
        for turn in range(len(self.plan)):
            self.plan[turn] = random.below(self.state.suspects)
        for turn in range(len(self.plan)):
            clause = item_at(self.suspects, item_at(self.plan, turn))
            total ^= item_at(self.tallies, clause)
            for place in range(item_at(self.starts, clause), item_at(self.starts, clause + 1)):
                variable = item_at(self.literals, place) >> 1
                first, stop = self._span(2 * variable)[0], self._span(2 * variable + 1)[1]
                total ^= item_at(self.occurrences, first) ^ item_at(self.occurrences, stop - 1)
                total ^= item_at(self.counts, variable)
        self.before[0] = total  # Or the compiler would drop the loop.
        self.state.planned = len(self.plan)

    def _gain(self, literal: int, share: int) -> int:
        mended = 0
        start, stop = self._span(literal)
        for place in range(start, stop, _BATCH):
            a, b, c, d = self._retally(place, share, _ONE)
            mended += self._note_gain(a) + self._note_gain(b)
            mended += self._note_gain(c) + self._note_gain(d)
        self._reset_filler()
        return mended

    def _lose(self, literal: int, share: int) -> None:
        start, stop = self._span(literal)
        for place in range(start, stop, _BATCH):
            a, b, c, d = _batch_at(self.occurrences, place)
            of_a, of_b, of_c, of_d = self._tallies_of(a, b, c, d)
            self._note_loss(a, (of_a ^ share) - _ONE)
            self._note_loss(b, (of_b ^ share) - _ONE)
            self._note_loss(c, (of_c ^ share) - _ONE)
            self._note_loss(d, (of_d ^ share) - _ONE)
        self._reset_filler()

    def _gain_sifted(self, literal: int, share: int) -> int:
        mended = 0
        _, size = self._retally_all(literal, share, _ONE)
        for first in range(0, size, _SIEVE):
            found = self._with_count_below(2, first, size)
            while found:
                mended += self._note_gain(item_at(self.before, first + _lowest_one(found)))
                found &= found - 1
        return mended

    def _lose_sifted(self, literal: int, share: int) -> None:
        start, size = self._retally_all(literal, share, -_ONE)
        for first in range(0, size, _SIEVE):
            found = self._with_count_below(3, first, size)
            while found:
                offset = first + _lowest_one(found)
                tally = (item_at(self.before, offset) ^ share) - _ONE
                self._note_loss(item_at(self.occurrences, start + offset), tally)
                found &= found - 1

    def _retally_all(self, literal: int, share: int, change: int) -> tuple[int, int]:
        start, stop = self._span(literal)
        for offset in range(0, stop - start, _BATCH):
            a, b, c, d = self._retally(start + offset, share, change)
            at = offset & INDEX
            self.before[at], self.before[at + 1], self.before[at + 2], self.before[at + 3] = (
                a,
                b,
                c,
                d,
            )
        self._reset_filler()
        return start, stop - start

    def _with_count_below(self, count: int, first: int, size: int) -> int:
        """A bit for each tally in a stretch of `before` that has fewer true literals than this."""
        counts = get_lanes(self.before, first, _SIEVE) & ((1 << self.shift) - 1)
        return to_bits(counts < count * _ONE) & ((1 << min(size - first, _SIEVE)) - 1)

    def _retally(self, place: int, share: int, change: int) -> tuple[int, int, int, int]:
        """Change the tallies of a batch of clauses, and return them as they were."""
        a, b, c, d = _batch_at(self.occurrences, place)
        of_a, of_b, of_c, of_d = self._tallies_of(a, b, c, d)
        self.tallies[a], self.tallies[b] = (of_a ^ share) + change, (of_b ^ share) + change
        self.tallies[c], self.tallies[d] = (of_c ^ share) + change, (of_d ^ share) + change
        return of_a, of_b, of_c, of_d

    def _tallies_of(self, a: int, b: int, c: int, d: int) -> tuple[int, int, int, int]:
        tallies = self.tallies
        return item_at(tallies, a), item_at(tallies, b), item_at(tallies, c), item_at(tallies, d)

    def _span(self, literal: int) -> tuple[int, int]:
        starts = self.occurrence_starts
        return item_at(starts, literal), item_at(starts, literal + 1)

    def _reset_filler(self) -> None:
        self.tallies[len(self.tallies) - 1] = _FILLER_TALLY

    def _note_gain(self, tally_before: int) -> int:
        """Update the break counts for a clause that gained a true literal. 1 if that mended it."""
        self.counts[(tally_before >> self.shift) & INDEX] -= self._is_critical(tally_before)
        return 1 if tally_before <= _LISTED else 0

    def _note_loss(self, clause: int, tally: int) -> None:
        self.counts[(tally >> self.shift) & INDEX] += self._is_critical(tally)
        self.tallies[clause] = tally + (tally == 0)
        self.suspects[self.state.suspects & INDEX] = clause
        self.state.suspects += tally == 0

    def _is_critical(self, tally: int) -> bool:
        return tally & ((1 << self.shift) - _ONE) == _ONE


@compiled
def _batch_at(array: NDArray[np.uint32], place: int) -> tuple[int, int, int, int]:
    a, b = item_at(array, place), item_at(array, place + 1)
    return a, b, item_at(array, place + 2), item_at(array, place + 3)


@compiled
def _lowest_one(word: int) -> int:
    return count_ones(~word & (word - 1))


def new_break_counts(lists: ClauseLists) -> BreakCounts:
    count = len(lists.kept)
    is_narrow = lists.n <= 1 << 24 and np.diff(lists.starts).max(initial=0) < 1 << 7
    tally_type = np.uint32 if is_narrow else np.int64
    sizes = np.diff(lists.occurrence_starts).astype(np.int64)
    most = int(sizes.max(initial=0))
    fillers = -sizes % _BATCH
    occurrences = np.insert(lists.occurrences, sizes.cumsum().repeat(fillers), count)
    return BreakCounts(
        starts=read_only(lists.starts),
        literals=read_only(lists.literals),
        occurrence_starts=np.append(0, np.cumsum(sizes + fillers)).astype(np.uint32),
        occurrences=occurrences,
        tallies=np.zeros(count + 1, tally_type),
        shift=Fixed(8 if is_narrow else 32),
        counts=np.zeros(1 << lists.n.bit_length(), narrowest(most, np.int8, np.int32)),
        suspects=np.zeros(count + 1, np.uint32),
        plan=np.zeros(_PLANNED_DRAWS, np.uint32),
        plans_from=_MANY_SUSPECTS if count > _CACHED_CLAUSES else count,
        sifts=len(lists.literals) > _SIFT_FROM_LENGTH * count,
        before=np.zeros(most + _BATCH + _SIEVE, tally_type),
        state=Scalars(suspects=0, false=0, planned=0),
    )
