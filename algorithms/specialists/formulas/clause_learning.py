"""A small conflict-driven search that can be paused, for formulas that defeat flipping."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from algorithms.operators.subsets import copy_subset
from algorithms.specialists.formulas.activity_heap import ActivityHeap, new_activity_heap
from algorithms.specialists.formulas.watched_clauses import (
    LINKS,
    LITERALS,
    NO_CLAUSE,
    SIZE,
    WatchedClauses,
    new_watched_clauses,
)
from problems import Scalars, Subset, compiled, read_only
from problems.kernels.clause_lists import ClauseLists
from problems.kernels.words import INDEX, item_at, membership

_CONFLICTS_PER_RESTART = 100


@compiled
class ClauseLearning(NamedTuple):
    starts: NDArray[np.uint32]
    literals: NDArray[np.uint32]
    required: NDArray[np.int64]
    """The clauses that it must satisfy."""
    priorities: NDArray[np.float64]
    """From 0 to 1. Until conflicts say otherwise, variables of high priority are decided first."""
    visits_per_flip: int
    """How many visits to clauses take about as long as a flip of a local search."""
    clauses: WatchedClauses
    order: ActivityHeap
    phases: Subset
    """The value that each variable had last, and gets when it is decided."""
    truths: NDArray[np.int8]
    """For each literal: 1 if it is true, -1 if it is false, and 0 if it is open."""
    levels: NDArray[np.uint32]
    reasons: NDArray[np.int64]
    trail: NDArray[np.uint32]
    level_ends: NDArray[np.uint32]
    learnt: NDArray[np.uint32]
    seen_in: NDArray[np.int64]
    """For each variable, the last conflict whose analysis met it."""
    level_seen_in: NDArray[np.int64]
    state: Scalars

    def reset(self, run: Run) -> None:
        state = self.state
        state.assigned = state.propagated = state.level = state.conflicts = 0
        state.next_restart, state.luby_count, state.luby_value = _CONFLICTS_PER_RESTART, 1, 1
        state.is_refuted = False
        self.order.clear()
        for variable in range(len(self.phases)):
            self.truths[2 * variable] = self.truths[2 * variable + 1] = 0
            self.seen_in[variable] = self.level_seen_in[variable + 1] = 0
            self.order.activities[variable] = self.priorities[variable] * run.random.uniform()
            self.order.add(variable)
        self.clauses.clear()
        for clause in self.required:
            start = item_at(self.starts, clause)
            size = item_at(self.starts, clause + 1) - start
            if size > 1:
                self.clauses.add(self.literals, start, size, 0)
            elif size == 0 or item_at(self.truths, item_at(self.literals, start)) < 0:
                state.is_refuted = True
            elif item_at(self.truths, item_at(self.literals, start)) == 0:
                self._assign(item_at(self.literals, start), NO_CLAUSE)
        self.clauses.begin_learning()

    def is_refuted(self) -> bool:
        return self.state.is_refuted

    def solve(self, run: Run, hint: Subset, flips: int) -> bool:
        """Search on for about as long as so many flips take, deciding as in the hint.

        The run is left at a model, and then it returns True, or else at the last phases.
        """
        state = self.state
        copy_subset(hint, self.phases)
        state.visits_left = flips * self.visits_per_flip
        has_model = False
        while not (has_model or state.is_refuted or state.visits_left <= 0 or run.over()):
            conflict = self._propagate(run)
            if conflict != NO_CLAUSE:
                state.is_refuted = state.level == 0
                if not state.is_refuted:
                    self._learn(self._analyse(conflict))
                    self._restart_if_due()
            elif state.assigned == len(self.phases):
                has_model = True
            else:
                self._decide()
        self._back_to(0)
        for place in range(state.assigned):
            self._save_phase(item_at(self.trail, place))
        run.start_from(self.phases)
        return has_model

    def _decide(self) -> None:
        variable = self.order.pop()
        if item_at(self.truths, 2 * variable) == 0:
            self.level_ends[self.state.level] = self.state.assigned
            self.state.level += 1
            self._assign(2 * variable + membership(self.phases, variable), NO_CLAUSE)

    def _propagate(self, run: Run) -> int:
        """Assign what unit clauses force, for a move each. Returns a false clause, if any."""
        conflict, first = NO_CLAUSE, self.state.propagated
        while conflict == NO_CLAUSE and self.state.propagated < self.state.assigned:
            conflict = self._visit_watchers(item_at(self.trail, self.state.propagated) ^ 1)
            self.state.propagated += 1
        run.spend(self.state.propagated - first)
        self.state.visits_left -= 2 * (self.state.propagated - first)
        return conflict

    def _visit_watchers(self, false: int) -> int:
        cells = self.clauses.cells
        link = false
        while True:
            clause = item_at(cells, link)
            if clause == NO_CLAUSE:
                return NO_CLAUSE
            self.state.visits_left -= 1
            side = 0 if item_at(cells, clause + LITERALS) == false else 1
            other = item_at(cells, clause + LITERALS + 1 - side)
            own_link = clause + LINKS + side
            if item_at(self.truths, other) <= 0:
                place = clause + LITERALS + 2
                stop = clause + LITERALS + item_at(cells, clause + SIZE)
                while place < stop and item_at(self.truths, item_at(cells, place)) < 0:
                    place += 1
                if place < stop:
                    heir = item_at(cells, place)
                    cells[place], cells[clause + LITERALS + side] = false, heir
                    cells[link] = item_at(cells, own_link)
                    cells[own_link], cells[heir] = item_at(cells, heir), clause
                    continue
                if item_at(self.truths, other) < 0:
                    return clause
                self._assign(other, clause)
            link = own_link

    def _analyse(self, clause: int) -> int:
        """Resolve until one literal of this level is left, first in `learnt`. Returns the size."""
        cells, state = self.clauses.cells, self.state
        state.conflicts += 1
        size, unresolved, place = 1, 0, state.assigned
        while True:
            for offset in range(item_at(cells, clause + SIZE)):
                literal = item_at(cells, clause + LITERALS + offset)
                if not self._is_accounted_for(literal >> 1):
                    self.seen_in[literal >> 1] = state.conflicts
                    self.order.bump(literal >> 1)
                    if item_at(self.levels, literal >> 1) == state.level:
                        unresolved += 1
                    else:
                        self.learnt[size] = literal
                        size += 1
            place -= 1
            while not self._is_accounted_for(item_at(self.trail, place) >> 1):
                place -= 1
            unresolved -= 1
            if unresolved == 0:
                self.learnt[0] = item_at(self.trail, place) ^ 1
                self.order.age()
                return size
            clause = item_at(self.reasons, item_at(self.trail, place) >> 1)

    def _learn(self, size: int) -> None:
        """Shorten the clause, go back to where it forces its first literal, and assign that."""
        kept = glue = 1
        level = 0
        for place in range(1, size):
            literal = item_at(self.learnt, place)
            if self._follows_from_the_rest(literal >> 1):
                continue
            its_level = item_at(self.levels, literal >> 1)
            glue += item_at(self.level_seen_in, its_level) != self.state.conflicts
            self.level_seen_in[its_level] = self.state.conflicts
            self.learnt[kept] = literal
            if its_level > level:  # The latest must be watched.
                level = its_level
                self.learnt[kept], self.learnt[1] = self.learnt[1], literal
            kept += 1
        self._back_to(level)
        reason = self.clauses.add(self.learnt, 0, kept, glue) if kept > 1 else NO_CLAUSE
        self._assign(item_at(self.learnt, 0), reason)

    def _follows_from_the_rest(self, variable: int) -> bool:
        cells, reason = self.clauses.cells, item_at(self.reasons, variable)
        if reason == NO_CLAUSE:
            return False
        place, stop = reason + LITERALS, reason + LITERALS + item_at(cells, reason + SIZE)
        while place < stop and self._is_accounted_for(item_at(cells, place) >> 1):
            place += 1
        return place == stop

    def _is_accounted_for(self, variable: int) -> bool:
        is_seen = item_at(self.seen_in, variable) == self.state.conflicts
        return is_seen or item_at(self.levels, variable) == 0

    def _restart_if_due(self) -> None:
        state = self.state
        if state.conflicts < state.next_restart and not self.clauses.is_crowded():
            return
        self._back_to(0)
        if self.clauses.is_crowded():
            self.clauses.forget_half()
        # Luby's sequence 1, 1, 2, 1, 1, 2, 4, ..., by Knuth's reluctant doubling.
        if state.luby_count & -state.luby_count == state.luby_value:
            state.luby_count, state.luby_value = state.luby_count + 1, 1
        else:
            state.luby_value *= 2
        state.next_restart = state.conflicts + _CONFLICTS_PER_RESTART * state.luby_value

    def _assign(self, literal: int, reason: int) -> None:
        literal &= INDEX
        self.truths[literal], self.truths[literal ^ 1] = 1, -1
        self.levels[literal >> 1] = self.state.level
        self.reasons[literal >> 1] = reason
        self.trail[self.state.assigned & INDEX] = literal
        self.state.assigned += 1

    def _back_to(self, level: int) -> None:
        if level < self.state.level:
            end = item_at(self.level_ends, level)
            for place in range(end, self.state.assigned):
                literal = item_at(self.trail, place)
                self.truths[literal] = self.truths[literal ^ 1] = 0
                self._save_phase(literal)
                self.order.add(literal >> 1)
            self.state.assigned = self.state.propagated = end
            self.state.level = level

    def _save_phase(self, literal: int) -> None:
        self.phases[literal >> 1] = literal & 1 == 1


def new_clause_learning(
    lists: ClauseLists, required: NDArray[np.int64], priorities: NDArray[np.float64]
) -> ClauseLearning:
    n = lists.n
    counters = "assigned propagated level conflicts visits_left next_restart luby_count luby_value"
    return ClauseLearning(
        starts=read_only(lists.starts),
        literals=read_only(lists.literals),
        required=required,
        priorities=priorities,
        visits_per_flip=10 + len(lists.literals) // n,
        clauses=new_watched_clauses(n, len(required), int(np.diff(lists.starts)[required].sum())),
        order=new_activity_heap(n),
        phases=np.zeros(n, np.bool_),
        truths=np.zeros(2 * n, np.int8),
        levels=np.zeros(n, np.uint32),
        reasons=np.zeros(n, np.int64),
        trail=np.zeros(n, np.uint32),
        level_ends=np.zeros(n, np.uint32),
        learnt=np.zeros(n + 1, np.uint32),
        seen_in=np.zeros(n, np.int64),
        level_seen_in=np.zeros(n + 1, np.int64),
        state=Scalars(**dict.fromkeys(counters.split(), 0), is_refuted=False),
    )
