"""Tabu search over flips and swaps, which crosses the rules' limits under an adaptive penalty."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, Specialist, compiled, require_count
from algorithms.operators.subsets import copy_subset
from algorithms.specialists.swaps.board import NONE, Board, new_board
from algorithms.specialists.swaps.tables import MOST_IN_A_MATRIX, new_table
from problems import Problem, Subset
from problems.binary_program import BinaryProgram
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.data.rules import Rules
from problems.forms import Knapsacks, Quadratic
from problems.forms.coverage import Coverage
from problems.forms.dispersion import Dispersion
from problems.forms.ruled import Ruled, unruled
from problems.problem import still_holds

_LINEAR = Knapsacks, BinaryProgram
_TABLED = Coverage, Dispersion, Quadratic, *_LINEAR
_ELITE = 12
_MOVES_PER_REPORT = 32
_ROUNDING = 1e-12
_LEAST_SHARE = 0.02
"""Of a budget's price that room below its limit does not earn."""


@compiled
class _Search(NamedTuple):
    board: Board
    first: Subset
    has_start: bool
    found: Subset
    """The best subset of the walk that is under way."""
    elite: NDArray[np.bool_]
    elite_values: NDArray[np.float64]
    patience: int
    state: Scalars

    def search(self, run: Run) -> None:
        board, state, has_budgets = self.board, self.state, len(self.board.budgets.weights) > 0
        state.goal, state.members, state.stale, state.resumes = math.inf, 0, 0, self.has_start
        board.table.retarget(math.inf)
        board.budgets.state.pressure = board.prices.state.pressure = 0.0
        run.start_from(self.first)
        copy_subset(self.first, self.found)
        greedy_left = 2 if has_budgets else 1
        while not run.over():
            is_greedy, size = greedy_left > 0 and not state.resumes, board.most
            if is_greedy:
                copy_subset(board.included, self.found)
            elif not state.resumes:
                size = board.state.size
                self._breed(run)
            board.budgets.state.rebate = (
                0.0 if is_greedy else 1 - _LEAST_SHARE ** run.random.uniform()
            )
            board.load(self.found)
            board.trim(size)
            if is_greedy:
                self._complete(run, greedy_left == 2)
                greedy_left -= 1
            self._walk(run)
            if not state.resumes:
                self._keep()

    def _complete(self, run: Run, per_weight: bool) -> None:
        """Add greedily, by the gain or by the gain for each unit of the budgets."""
        board, budgets = self.board, self.board.budgets.rules
        while board.state.size < board.most and not run.over():
            best, lowest = NONE, (math.inf, math.inf)
            for element in range(len(board.chosen)):
                if board.is_free[element] and not board.chosen[element]:
                    weight = 1e-9
                    for entry in range(budgets.starts[element], budgets.starts[element + 1]):
                        weight += budgets.values[entry] / budgets.units[budgets.rows[entry]]
                    harm = board.budgets.deltas[element] + board.prices.deltas[element]
                    appeal = board.table.appeal[element] / (weight if per_weight else 1.0)
                    if (harm * (harm > _ROUNDING), appeal) < lowest:
                        best, lowest = element, (harm * (harm > _ROUNDING), appeal)
            is_useless = lowest[0] > 0 or board.table.deltas[best] >= 0
            if is_useless and board.state.size >= board.least:
                return
            board.flip(best)
            run.spend(1)

    def _walk(self, run: Run) -> None:
        board, state = self.board, self.state
        away = 1 + run.random.below(min(30, 1 + (len(board.chosen) - board.state.size) // 4))
        within = 1 + run.random.below(min(15, 1 + board.state.size // 3))
        board.state.breadth = max(len(board.leavers) >> 2 * run.random.below(2), 1)
        scale, state.lowest, idle, unreported = board.usual_delta(), math.inf, 0, 0
        board.budgets.state.pressure = board.budgets.state.pressure or scale
        board.prices.state.pressure = board.prices.state.pressure or scale
        patience = 1 + int(self.patience / 16 ** run.random.uniform())
        state.resumes = False
        while idle < patience and not (state.resumes or run.over()):
            idle, value = idle + 1, board.state.value
            if board.keeps_rules() and value < state.lowest - _ROUNDING * abs(value):
                state.lowest, idle = value, 0
                copy_subset(board.chosen, self.found)
            unreported = unreported + 1 if state.lowest < state.goal else 0
            if idle == patience and state.lowest == math.inf:
                unreported = 1  # It may be the nearest to a feasible subset.
                copy_subset(board.chosen, self.found)
            # A report scores the subset from scratch, so it waits for the end of a descent.
            if unreported and (idle or unreported > _MOVES_PER_REPORT or board.state.clock == 0):
                self._report(run)
            board.move(run.random, away, within)
            board.budgets.adapt(scale, board.state.clock)
            board.prices.adapt(scale, board.state.clock)
            run.spend(1)

    def _report(self, run: Run) -> None:
        state = self.state
        run.start_from(self.found)
        if state.lowest < math.inf:
            state.goal = state.lowest - _ROUNDING * abs(state.lowest)
            if self.board.table.retarget(float(run.best_utility())):
                state.goal, state.members, state.resumes = 0.5, 0, True

    def _keep(self) -> None:
        """Put the walk's best among the elite, in place of a close relative or of the worst."""
        state, values = self.state, self.elite_values
        nearest, distance, worst = 0, len(self.found) + 1, 0
        for place in range(state.members):
            apart = 0
            for element in range(len(self.found)):
                apart += self.found[element] != self.elite[place, element]
            if apart < distance:
                nearest, distance = place, apart
            worst = place if values[place] > values[worst] else worst
        size = min(self.board.state.size, len(self.found) - self.board.state.size)
        place = worst if state.members == _ELITE else state.members
        place = nearest if state.members and 4 * distance <= size else place
        state.stale += 1
        if place == state.members or state.lowest < values[place]:
            state.members, state.stale = max(state.members, place + 1), 0
            values[place] = state.lowest
            copy_subset(self.found, self.elite[place])
        if state.stale > 3 * _ELITE:
            state.members = 0

    def _breed(self, run: Run) -> None:
        """Make `found` a child of two of the elite, or a random subset while they are too few.

        The child has all members of both parents, or else a random half of those of only one.
        """
        board, child, members = self.board, self.found, max(self.state.members, 1)
        is_young = self.state.members < _ELITE and self.state.stale < 3
        is_union = not is_young and run.random.below(4) > 0
        one, other = self.elite[run.random.below(members)], self.elite[run.random.below(members)]
        excess = -board.state.size
        for element in range(len(child)):
            is_drawn = one[element] if run.random.below(2) else other[element]
            is_inherited = (one[element] | other[element]) if is_union else is_drawn
            child[element] = board.included[element] or (is_inherited and not is_young)
            excess += int(child[element])
        for drawn in range(len(child)):
            if excess == 0 or (is_union and excess > 0):
                break
            element = run.draw(drawn)
            if board.is_free[element] and child[element] == (excess > 0):
                child[element] = excess < 0
                excess += 1 if excess < 0 else -1
        run.spend(1 + board.state.size // 8)


@dataclass(frozen=True)
class SwapTabu(Specialist):
    """For coverage, diversity, and quadratic or linear objectives, under any constraints."""

    starts_at_random = False

    breadth: int | None = None
    """The most members that the swaps of one move try. By default 32, or 2 if U is linear."""
    patience: int = 1000
    """A walk ends after a sixteenth of this, up to all of it, in moves that don't beat its best."""

    def __post_init__(self) -> None:
        if self.breadth is not None:
            require_count(self, "breadth", least=1, most=10_000)
        require_count(self, "patience", least=1)

    def takes_form(self, kind: type[Problem]) -> bool:
        return issubclass(kind, (*_TABLED, Ruled))

    def declines(self, problem: Problem) -> str | None:
        own = unruled(problem)
        if not (isinstance(own, _TABLED) and still_holds(own, "standard_forms")):
            return "it takes only coverage, diversity, quadratic forms, knapsacks and 0/1 programs"
        is_too_large = isinstance(own, Quadratic) and own.n > MOST_IN_A_MATRIX
        return f"its matrix has room for {MOST_IN_A_MATRIX} elements" if is_too_large else None

    def honours(self, constraints: Constraints) -> bool:
        return True

    def searcher(self, n: int) -> _Search:
        own, space = unruled(self.problem), space_of(self.constraints, n)
        rules = self.problem.rules if isinstance(self.problem, Ruled) else Rules.none(n)
        if isinstance(own, _LINEAR):
            rules = own.linear_model().rules() + rules
        if isinstance(own, Dispersion) and own.takes_least:  # Fewer than two are worth nothing.
            pair = min(2 - int(space.included.sum()), space.max_size)
            space = replace(space, min_size=max(space.min_size, pair))
        # With a linear objective, a swap is seldom more than its two flips.
        usual = 2 if isinstance(own, _LINEAR) else 32
        state = Scalars(goal=0.0, lowest=0.0, members=0, stale=0, resumes=False)
        return _Search(
            new_board(new_table(own), rules, space, self.breadth or usual),
            space.first(),
            space.start is not None,
            space.first(),
            np.zeros((_ELITE, n), np.bool_),
            np.zeros(_ELITE),
            self.patience,
            state,
        )
