"""A clique that changes by pushes: a vertex comes in, and those in conflict with it leave."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from algorithms.specialists.graphs.bits import (
    WORD,
    Bits,
    first_bits,
    has_bit,
    lowest_one,
    toggle_bit,
    without_lowest_one,
)
from algorithms.specialists.graphs.candidates import Answer, Candidates
from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.conflicts import bit_rows
from problems.kernels.lanes import (
    from_bits,
    get_lanes,
    highest_value,
    lane_array,
    lane_copy,
    same_lanes,
    set_lanes,
    where,
)
from problems.kernels.words import INDEX, count_ones, item_at

_BYTE_VALUES = 256
_COST_BITS = 30


@compiled
class CliqueWalk(NamedTuple):
    rows: Bits
    """The conflicts as a matrix of bits, with `row_words` words a vertex."""
    row_words: int
    weights: NDArray[np.int64]
    steering: NDArray[np.int64]
    """The weights, scaled to fit the costs. They guide the choices and never reach an answer."""
    level: int
    """The cost of a push that neither gains nor loses, chosen so that no cost is negative."""
    empty_costs: NDArray[Any]
    costs: NDArray[Any]
    """For each vertex, `level` plus the weight that pushing it in would lose."""
    members: Bits
    allowed: Bits
    """Who may come in. A vertex that leaves stays barred until the search allows it again."""
    evicted: NDArray[np.uint32]
    clashing_words: NDArray[np.uint32]
    answer: Answer
    state: Scalars

    def load(self, run: Run) -> None:
        """Take from the run's subset each vertex that fits, and then from the rest."""
        self.clear()
        n = len(self.weights)
        for turn in range(2 * n):
            vertex = turn % n
            is_due = self.answer.is_in(run, vertex) == (turn < n)
            if is_due and self.rivals(vertex) == 0:
                self.add(vertex)
        self.state.best = -1

    def clear(self) -> None:
        for word in range(len(self.members)):
            set_lanes(self.costs, word * WORD, get_lanes(self.empty_costs, word * WORD, WORD))
            self.members[word] = 0
            self.allowed[word] = first_bits(len(self.weights) - word * WORD)
        self.state.weight = self.state.size = 0

    def add(self, vertex: int) -> None:
        toggle_bit(self.allowed, vertex)
        self._change(vertex, 1)

    def push(self, vertex: int) -> int:
        """Add the vertex and evict its rivals. Returns how many left, which `evicted` lists."""
        row = vertex * self.row_words
        clashes = 0
        for word in range(len(self.members)):
            self.clashing_words[clashes & INDEX] = word
            clashes += int(item_at(self.rows, row + word) & item_at(self.members, word) != 0)
        count = 0
        for clash in range(clashes):
            word = item_at(self.clashing_words, clash)
            rivals = item_at(self.rows, row + word) & item_at(self.members, word)
            while rivals:
                rival = word * WORD + lowest_one(rivals)
                rivals = without_lowest_one(rivals)
                self._change(rival, -1)
                self.evicted[count & INDEX] = rival
                count += 1
        self.add(vertex)
        return count

    def only_seems_cheap(self, vertex: int) -> bool:
        """Whether its cost has wrapped around in a byte, which takes a clique of 256 vertices."""
        may_wrap = self.state.size > highest_value(self.costs)
        return rarely(may_wrap) and self.rivals(vertex) >= _BYTE_VALUES

    def rivals(self, vertex: int) -> int:
        count = 0
        for word in range(len(self.members)):
            row = item_at(self.rows, vertex * self.row_words + word)
            count += count_ones(row & item_at(self.members, word))
        return count

    def count_move(self, run: Run) -> None:
        self.state.stale_moves += 1
        if rarely(self.state.weight > self.state.best):
            self.state.best = self.state.weight
            self.state.stale_moves = 0
            for vertex in range(len(self.weights)):
                self.answer.put(vertex, has_bit(self.members, vertex))
            self.answer.report(run, self.state.weight)
        else:
            run.spend(1)

    def _change(self, vertex: int, sign: int) -> None:
        toggle_bit(self.members, vertex)
        self.state.size += sign
        self.state.weight += sign * item_at(self.weights, vertex)
        amount = same_lanes(self.costs, item_at(self.steering, vertex), WORD)
        for word in range(len(self.members)):
            row = from_bits(item_at(self.rows, vertex * self.row_words + word), WORD)
            costs = get_lanes(self.costs, word * WORD, WORD)
            changed = costs + amount if sign > 0 else costs - amount
            set_lanes(self.costs, word * WORD, where(row, changed, costs))


def new_clique_walk(conflicts: Candidates) -> CliqueWalk:
    n, weights = conflicts.graph.n, conflicts.weights
    words = -(-n // WORD)
    steering = np.ones(n, np.int64)
    if conflicts.is_weighted:
        steering = np.maximum(
            weights >> max(0, int(weights.sum()).bit_length() - _COST_BITS + 1), 1
        )
    level = int(steering.max(initial=1))
    cost_type = np.int32 if conflicts.is_weighted else np.uint8
    rows = bit_rows(conflicts.graph)
    return CliqueWalk(
        rows=rows.reshape(-1),
        row_words=rows.shape[1],
        weights=weights,
        steering=steering,
        level=level,
        empty_costs=lane_copy(level - steering, cost_type, WORD),
        costs=lane_array(n, cost_type, WORD),
        members=np.zeros(words, np.int64),
        allowed=np.zeros(words, np.int64),
        evicted=np.zeros(n, np.uint32),
        clashing_words=np.zeros(words + 1, np.uint32),
        answer=conflicts.answer,
        state=Scalars(weight=0, size=0, best=0, stale_moves=0),
    )
