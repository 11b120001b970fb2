"""Stands between a search and a slow utility. It counts, remembers, and ends the search."""

import math
import threading
from bisect import insort
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from problems.constraints.space import Space, space_of
from problems.function import MOST_REMEMBERED, Memory, key_of
from problems.problem import Problem, Subset
from runner.solving.reporting import Reporter
from runner.solving.result import Incumbent
from runner.solving.slow.caller import Caller
from runner.solving.solution import Ending
from runner.solving.tasks import Task

# A search has stalled when it has asked this often for subsets that it knew.
_FREE_REPEATS, _REPEATS_PER_CALL = 1000, 30
_MOST_ORDERED_BITS = 2**29


class Over(BaseException):
    """Ends a search. It passes through a user's `except Exception`."""

    def __init__(self, ending: Ending) -> None:
        self.ending = ending


class Stalled(BaseException):
    pass


class Limits(NamedTuple):
    calls: int
    seconds: float
    least_calls: int
    """Time ends nothing before so many."""
    target: float


class Metered(Problem):
    """A utility that counts calls as the search asks for them, so workers change only the time."""

    def __init__(
        self, task: Task, limits: Limits, most_incumbents: int, interrupted: threading.Event
    ) -> None:
        self._judge, problem = task.cell.judge, task.cell.instance.problem
        self.n = problem.n
        self.limits, self.calls = limits, 0
        self.values: set[float] = set()
        """The first two that differ."""
        self.incumbents: list[Incumbent] = []
        self.reporter = Reporter(task, "calls")
        self._space = space_of(task.cell.constraints, self.n)
        self.allowed = _count_of(self._space)
        self._most_incumbents, self._interrupted = most_incumbents, interrupted
        self._memory = Memory()
        self._patience = _FREE_REPEATS
        self.caller = Caller(problem, task.options, self.heed_clock)

    def utility(self, subset: Subset) -> float:
        key = key_of(subset)
        if (utility := self._memory.get(key)) is not None:
            self.heed_clock()
            self._patience -= 1
            if self._patience < 0:
                self._patience = _FREE_REPEATS
                raise Stalled
            return utility
        utility = self.call(subset, 0)
        self._memory.keep(key, utility)
        self._patience += _REPEATS_PER_CALL
        self._rank(Incumbent(subset.copy(), utility), utility)
        if utility <= self.limits.target:
            raise Over("optimum")
        if len(self._memory) == self.allowed:
            raise Over("exhausted")
        if self.calls >= self.limits.calls:
            raise Over("budget")
        return utility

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
        if self.calls:  # There is no answer without one.
            self.reporter.tick(self.calls)
            if self._interrupted.is_set():
                raise Over("interrupted")
            is_late = self.reporter.seconds >= self.limits.seconds
            if is_late and self.calls >= self.limits.least_calls:
                raise Over("time")

    def unseen(self) -> Iterator[Subset]:
        space = self._space
        for size in range(space.min_size, space.max_size + 1):
            for members in combinations(range(space.n), size):
                chosen = np.zeros(space.n, np.bool_)
                chosen[list(members)] = True
                if key_of(subset := space.whole(chosen)) not in self._memory:
                    yield subset

    def _rank(self, incumbent: Incumbent, utility: float) -> None:
        if len(self.values) < 2:
            self.values.add(utility)
        if len(self.incumbents) < self._most_incumbents or utility < _utility_of(
            self.incumbents[-1]
        ):
            insort(self.incumbents, incumbent, key=_utility_of)
            del self.incumbents[self._most_incumbents :]
            if self.incumbents[0] is incumbent:
                objective = self._judge.objective_at(utility)
                shown = utility if objective is None else objective
                self.reporter.improved(shown, math.isfinite(utility), self.calls)


def _utility_of(incumbent: Incumbent) -> float:
    return math.inf if incumbent.utility is None else incumbent.utility


def _count_of(space: Space) -> float:
    """The number of allowed subsets, or infinity if it is more than can be remembered."""
    total = 0
    for size in range(space.min_size, space.max_size + 1):
        if min(size, space.n - size) > MOST_REMEMBERED.bit_length():
            return math.inf
        total += math.comb(space.n, size)
        if total > MOST_REMEMBERED:
            return math.inf
    return total
