"""Given and learnt clauses in one array of fixed size, each watched at its first two literals."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Scalars, compiled
from problems.kernels.lanes import narrowest
from problems.kernels.words import item_at

# A clause is a place in `cells`, and these are its fields. Its glue is the number of decision
# levels in it when it was learnt. Two links lead to the next clauses that watch the same literals.
SIZE, GLUE, LINKS, LITERALS = 0, 1, 2, 4
NO_CLAUSE = 0

_MOST_GLUE = 63
FIRST_ALLOWANCE = 1 << 15
LEAST_ROOM = 1 << 22


@compiled
class WatchedClauses(NamedTuple):
    cells: NDArray[Any]
    """For each literal, the first clause that watches it. Then the clauses."""
    literal_count: int
    room: int
    """The most that `allowance`, the cells of learnt clauses before some must go, may grow to."""
    cells_by_glue: NDArray[np.int64]
    state: Scalars

    def clear(self) -> None:
        self._unwatch_all()
        self.state.end = self.literal_count

    def add(self, literals: NDArray[np.uint32], start: int, size: int, glue: int) -> int:
        clause = self.state.end
        self.cells[clause + SIZE] = size
        self.cells[clause + GLUE] = min(glue, _MOST_GLUE)
        for offset in range(size):
            self.cells[clause + LITERALS + offset] = item_at(literals, start + offset)
        self.state.end += LITERALS + size
        self._watch(clause)
        return clause

    def begin_learning(self) -> None:
        self.state.first_learnt = self.state.end
        self.state.allowance = FIRST_ALLOWANCE + self.state.end // 2

    def is_crowded(self) -> bool:
        return self.state.end - self.state.first_learnt > min(self.state.allowance, self.room)

    def forget_half(self) -> None:
        """Drop the learnt clauses of the highest glue, oldest first. Any clause may move."""
        cutoff, surplus = self._cutoff()
        clause, end = self.state.first_learnt, self.state.end
        self.state.end = clause
        while clause < end:
            length, glue = self._length(clause), item_at(self.cells, clause + GLUE)
            if glue == cutoff and surplus > 0:
                surplus -= length
            elif glue <= cutoff:
                for offset in range(length):
                    self.cells[self.state.end + offset] = item_at(self.cells, clause + offset)
                self.state.end += length
            clause += length
        self._unwatch_all()
        clause = self.literal_count
        while clause < self.state.end:
            self._watch(clause)
            clause += self._length(clause)
        self.state.allowance = min(self.state.allowance + FIRST_ALLOWANCE // 8, self.room)

    def _cutoff(self) -> tuple[int, int]:
        """The highest glue that stays, and how many of its cells must go all the same."""
        for glue in range(_MOST_GLUE + 1):
            self.cells_by_glue[glue] = 0
        clause = self.state.first_learnt
        while clause < self.state.end:
            self.cells_by_glue[item_at(self.cells, clause + GLUE)] += self._length(clause)
            clause += self._length(clause)
        cutoff, surplus = -1, -(min(self.state.allowance, self.room) // 2)
        while surplus <= 0:
            cutoff += 1
            surplus += item_at(self.cells_by_glue, cutoff)
        return cutoff, surplus

    def _length(self, clause: int) -> int:
        return LITERALS + item_at(self.cells, clause + SIZE)

    def _watch(self, clause: int) -> None:
        for side in range(2):
            literal = item_at(self.cells, clause + LITERALS + side)
            self.cells[clause + LINKS + side] = item_at(self.cells, literal)
            self.cells[literal] = clause

    def _unwatch_all(self) -> None:
        for literal in range(self.literal_count):
            self.cells[literal] = NO_CLAUSE


def new_watched_clauses(n: int, clause_count: int, literal_count: int) -> WatchedClauses:
    given = 2 * n + LITERALS * clause_count + literal_count
    room = max(LEAST_ROOM, given)
    size = given + room + LITERALS + n
    return WatchedClauses(
        cells=np.zeros(size, narrowest(size, np.int32, np.int64)),
        literal_count=2 * n,
        room=room,
        cells_by_glue=np.zeros(_MOST_GLUE + 1, np.int64),
        state=Scalars(end=0, first_learnt=0, allowance=0),
    )
