"""A clique search that alternates tabu rounds with rounds steered by vertex penalties.

The tabu rounds use Zhou, Hao and Goeffon's push move. The penalty rounds follow Pullan and Hoos's
DLS-MC, with the adaptive delay of Pullan's PLS. docs/specialists/graphs.md has the deviations.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Descent, Run, Specialist, require_between, require_count
from algorithms.specialists.graphs.bits import WORD, Bits, has_bit, toggle_bit
from algorithms.specialists.graphs.candidates import Candidates
from algorithms.specialists.graphs.clique_walk import CliqueWalk, new_clique_walk
from algorithms.specialists.graphs.shortlist import Shortlist, new_shortlist
from problems.forms import ConflictGraph
from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.lanes import (
    count_true,
    from_bits,
    get_lanes,
    lane_array,
    maximum,
    minimum,
    set_lanes,
    where,
)
from problems.kernels.words import INDEX, item_at

_MOST_VERTICES = 32_768
_CALENDAR = 256
"""Moves ahead for which a release can be booked."""
_MOST_EXTRA_TENURE = 128
_HIGHEST_PENALTY = 250
_NOBODY = -1


@compiled
class _TabuRounds(NamedTuple):
    tenure: int
    kick_interval: int
    due: NDArray[np.int32]
    """For each of the coming moves, the first vertex that it releases."""
    next_due: NDArray[np.int32]

    def search(self, run: Run, walk: CliqueWalk, ties: Shortlist, moves: int) -> None:
        for day in range(_CALENDAR):
            self.due[day] = _NOBODY
        for move in range(moves):
            self._release(walk, move)
            count = ties.keep(walk.costs, walk.allowed, ties.lowest(walk.costs, walk.allowed))
            if count == 0 or run.over():
                return
            vertex = ties.nth(run.random.below(count))
            if rarely(run.random.below(self.kick_interval) == 0):
                kick = run.random.below(len(walk.weights))
                vertex = kick if has_bit(walk.allowed, kick) else vertex
            if walk.only_seems_cheap(vertex):
                toggle_bit(walk.allowed, vertex)
                self._book(vertex, move + _CALENDAR - 1)
                continue
            for index in range(walk.push(vertex)):
                extra = run.random.below(min(count + self.tenure, _MOST_EXTRA_TENURE))
                self._book(item_at(walk.evicted, index), move + 1 + self.tenure + extra)
            walk.count_move(run)

    def _book(self, vertex: int, move: int) -> None:
        self.next_due[vertex & INDEX] = self.due[move & (_CALENDAR - 1)]
        self.due[move & (_CALENDAR - 1)] = vertex

    def _release(self, walk: CliqueWalk, move: int) -> None:
        vertex = item_at(self.due, move & (_CALENDAR - 1))
        self.due[move & (_CALENDAR - 1)] = _NOBODY
        while vertex != _NOBODY:
            toggle_bit(walk.allowed, vertex)
            vertex = item_at(self.next_due, vertex)


@compiled
class _PenaltyRounds(NamedTuple):
    """Climbs that prefer the vertices with the lowest penalty.

    Penalties even out the visits, which uncovers cliques among vertices of low degree.
    """

    wanted_penalised: int
    penalties: NDArray[np.uint8]
    state: Scalars

    def reset(self) -> None:
        for vertex in range(len(self.penalties)):
            self.penalties[vertex] = 0
        self.state.delay = self.state.climbs_left = 2

    def search(self, run: Run, walk: CliqueWalk, ties: Shortlist, moves: int) -> None:
        swaps = 0
        newest = run.random.below(len(walk.weights))
        for _ in range(moves):
            if run.over():
                return
            cost = ties.lowest(walk.costs, walk.allowed)
            swaps += int(cost == walk.level)
            if cost > walk.level or swaps > walk.state.size:
                self._penalise(walk.members)
                walk.clear()
                walk.add(newest)
                swaps = 0
            else:
                ties.keep(walk.costs, walk.allowed, max(cost, walk.level - 1))
                count = ties.keep(self.penalties, ties.bits, ties.lowest(self.penalties, ties.bits))
                vertex = ties.nth(run.random.below(count))
                if walk.only_seems_cheap(vertex):
                    toggle_bit(walk.allowed, vertex)
                else:
                    walk.push(vertex)
                    newest = vertex
            walk.count_move(run)

    def _penalise(self, members: Bits) -> None:
        for word in range(len(members)):
            penalties = get_lanes(self.penalties, word * WORD, WORD)
            raised = minimum(penalties + 1, _HIGHEST_PENALTY)
            penalties = where(from_bits(members[word], WORD), raised, penalties)
            set_lanes(self.penalties, word * WORD, penalties)
        self.state.climbs_left -= 1
        if self.state.climbs_left == 0:
            self._forgive()

    def _forgive(self) -> None:
        penalised = 0
        for start in range(0, len(self.penalties), WORD):
            penalties = maximum(get_lanes(self.penalties, start, WORD), 1) - 1
            set_lanes(self.penalties, start, penalties)
            penalised += count_true(penalties > 0)
        change = 1 if penalised < self.wanted_penalised else -1
        self.state.delay = self.state.climbs_left = max(1, self.state.delay + change)


@compiled
class _SwapClique(NamedTuple):
    walk: CliqueWalk
    ties: Shortlist
    tabu: _TabuRounds
    penalty: _PenaltyRounds
    total_weight: int
    tabu_moves: int
    penalty_moves: int
    stagnation: int

    def descend(self, run: Run) -> None:
        walk = self.walk
        walk.load(run)
        walk.count_move(run)
        walk.answer.prove(run, self.total_weight)
        self.penalty.reset()
        while walk.state.stale_moves < self.stagnation and not run.over():
            self.tabu.search(run, walk, self.ties, self._at_most(self.tabu_moves))
            walk.clear()
            self.penalty.search(run, walk, self.ties, self._at_most(self.penalty_moves))
            walk.clear()
            walk.add(run.random.below(len(walk.weights)))
            walk.count_move(run)

    def _at_most(self, moves: int) -> int:
        return min(moves, self.stagnation - self.walk.state.stale_moves)


@dataclass(frozen=True)
class SwapClique(Specialist, Descent):
    needs = ConflictGraph

    tabu_moves: int = 4000
    """The length of a tabu round."""
    penalty_moves: int = 4000
    """The length of a penalty round."""
    tenure: int = 5
    """A vertex that leaves stays out for at least this many moves."""
    kick_interval: int = 200
    """On average, one in this many tabu moves pushes a random vertex."""
    penalised: float = 0.75
    """The share of the vertices that should have a penalty."""
    stagnation: int = 10_000_000
    """Give up after this many moves in a row without a heavier clique."""

    def __post_init__(self) -> None:
        require_count(self, "tabu_moves", least=0)
        require_count(self, "penalty_moves", least=0)
        require_count(self, "tenure", least=1, most=100)
        require_count(self, "kick_interval", least=1, most=2**32)
        require_between(self, "penalised", 0, 1)
        require_count(self, "stagnation", least=1)

    def declines(self, problem: ConflictGraph) -> str | None:
        if problem.n > _MOST_VERTICES:
            return f"its matrix of bits takes at most {_MOST_VERTICES:,} vertices"
        return None

    def descent(self, n: int) -> _SwapClique:
        conflicts = Candidates.of(self.problem)
        n = conflicts.graph.n
        calendar = np.zeros(_CALENDAR, np.int32), np.zeros(n, np.int32)
        penalties = lane_array(n, np.uint8, WORD)
        return _SwapClique(
            new_clique_walk(conflicts),
            new_shortlist(n),
            _TabuRounds(self.tenure, self.kick_interval, *calendar),
            _PenaltyRounds(int(self.penalised * n), penalties, Scalars(delay=0, climbs_left=0)),
            int(conflicts.weights.sum()),
            self.tabu_moves,
            self.penalty_moves,
            self.stagnation,
        )
