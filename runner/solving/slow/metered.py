"""Stands between a search and a slow utility. It counts, remembers, and ends the search."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from problems.constraints.space import space_of
from problems.data.limits import LARGEST_TOTAL
from problems.forms.ruled import Ruled, rules_of, unruled
from problems.function import MOST_REMEMBERED, FunctionProblem, Memory, key_of
from problems.kernels.rule_sums import REAL_PENALTY
from problems.problem import Problem, Subset
from runner.interruption import Interruption
from runner.solving.pool import Pool
from runner.solving.reporting import Reporter
from runner.solving.result import Incumbent
from runner.solving.slow.caller import Caller
from runner.solving.solution import Ending
from runner.solving.tasks import Task

# A search has stalled when it has asked this often for subsets that it knew.
_FREE_REPEATS, _REPEATS_PER_CALL = 1000, 30
_MOST_ORDERED_BITS = 2**29
_MOST_CHECKED = 2**14
"""Subsets that are held against the rules at the outset, to learn how many keep them."""


class Over(BaseException):
    """Ends a search. It passes through a user's `except Exception`."""

    def __init__(self, ending: Ending) -> None:
        self.ending = ending


class Stalled(BaseException):
    """Has a search start again."""


class Limits(NamedTuple):
    calls: int
    seconds: float
    least_calls: int
    """Time ends nothing before so many."""
    target: float


class Metered(Problem):
    """A utility that counts calls as the search asks for them, so workers change only the time."""

    def __init__(
        self, task: Task, limits: Limits, most_incumbents: int, interrupted: Interruption
    ) -> None:
        self._judge, self._rules = task.cell.judge, rules_of(task.cell.instance.problem)
        self._problem = problem = unruled(task.cell.instance.problem)
        self.n = problem.n
        self.limits, self.calls = limits, 0
        self.values: set[float] = set()
        """The first two that differ."""
        self.incumbents = Pool[Incumbent](most_incumbents)
        self.nearest = Pool[Incumbent](1)
        """Of the subsets that break a rule, for which the utility is never called."""
        self._centre: float = 0
        self.reporter = Reporter(task, "calls")
        self._space = space_of(task.cell.constraints, self.n)
        self.allowed = self._space.count(MOST_REMEMBERED)
        self._memory = Memory()
        if self._rules and self.allowed <= _MOST_CHECKED:
            self.allowed = sum(1 for _ in self.unseen())
        self._interrupted = interrupted
        self._patience = _FREE_REPEATS
        self.caller = Caller(problem, task.options, self.heed_clock)

    def utility(self, subset: Subset) -> float:
        key = key_of(subset)
        if (utility := self._memory.get(key)) is not None:
            self._pass_over()
            return self._centred(utility)
        utility = self.call(subset, 0)
        self._memory.keep(key, utility)
        self._patience += _REPEATS_PER_CALL
        if self._rank(subset, utility) and utility <= self.limits.target:
            raise Over("optimum")
        if len(self._memory) == self.allowed:
            raise Over("exhausted")
        if self.calls >= self.limits.calls:
            raise Over("budget")
        return self._centred(utility)

    def with_rules(self) -> Problem:
        """What the search gets."""
        return _MeteredRules(self, self._rules) if self._rules else self

    def note_if_broken(self, subset: Subset) -> None:
        if not self.allowed:
            raise Over("infeasible")
        if self._breaks_rules(subset):
            self._pass_over()

    def call(self, subset: Subset, repeat: int) -> float:
        self.heed_clock()
        utility = self.caller.utility(subset, repeat)
        self.calls += 1
        return utility

    def prefetch(self, subsets: Iterator[Subset]) -> None:
        if not self.caller.is_parallel:
            return
        most = min(self.limits.calls - self.calls, 1 + _MOST_ORDERED_BITS // self.n)
        new: set[bytes] = set()
        for subset in subsets:
            if len(new) < most and (key := key_of(subset)) not in self._memory:
                new.add(key)
                self.caller.order(subset)

    def heed_clock(self) -> None:
        if self.calls or self.nearest:  # There is no answer without one.
            self.reporter.tick(self.calls)
            if self._interrupted.happened:
                raise Over("interrupted")
            is_late = self.reporter.seconds >= self.limits.seconds
            if is_late and (self.calls >= self.limits.least_calls or not self.calls):
                raise Over("time")

    def least_utility(self) -> float:
        """Of the feasible subsets so far."""
        is_infeasible, utility = (self.incumbents or self.nearest).ranks[0]
        return math.inf if is_infeasible else utility

    def unseen(self) -> Iterator[Subset]:
        new = (subset for subset in self._space.subsets() if key_of(subset) not in self._memory)
        return (each for each in new if not self._breaks_rules(each))

    def _breaks_rules(self, subset: Subset) -> bool:
        if violation := self._rules and self._rules.violation(subset):
            self.nearest.offer((True, REAL_PENALTY.of(violation)), Incumbent(subset.copy(), None))
        return bool(violation)

    def _pass_over(self) -> None:
        """Note an evaluation that took no call."""
        self.heed_clock()
        self._patience -= 1
        if self._patience < 0:
            self._patience = _FREE_REPEATS
            raise Stalled

    def _rank(self, subset: Subset, utility: float) -> bool:
        """Keep the subset if it is among the best. True if it also counts towards the target."""
        if len(self.values) < 2:
            self.values.add(utility)
        if not self.incumbents.admits((False, utility)):
            return False
        problem = self._problem
        asks = type(problem) is not FunctionProblem and math.isfinite(utility)
        feasible = bool(problem.feasible(subset.copy())) if asks else math.isfinite(utility)
        if self.incumbents.offer((not feasible, utility), Incumbent(subset.copy(), utility)) == 0:
            objective = self._judge.objective_at(utility)
            self.reporter.improved(
                utility if objective is None else objective, feasible, self.calls
            )
        return feasible or problem.objective_counts_violations

    def _centred(self, utility: float) -> float:
        """U as the search sees it: less a huge whole best, whose neighbours a float would merge."""
        best = self.incumbents.ranks[0][1]
        is_huge = isinstance(best, int) and abs(best) > LARGEST_TOTAL
        if is_huge or self._centre:
            if abs(best - self._centre) > LARGEST_TOTAL // 2:
                self._centre = best if is_huge else 0
                raise Stalled
            return utility - self._centre
        return utility


class _MeteredRules(Ruled):
    """Lets the meter hear of broken rules too, so that it can end a search which makes no call."""

    problem: Metered

    def utility(self, subset: Subset) -> float:
        self.problem.note_if_broken(subset)
        return super().utility(subset)

    def standard_forms(self) -> list[Problem]:
        return [self]
