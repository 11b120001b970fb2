"""Scores what a program answers, times it, and holds the program to its claims."""

import math
from collections.abc import Callable

import numpy as np

from algorithms.run.outcome import Ending, Outcome
from problems.data.plain_value import plain_value
from problems.problem import Problem, Subset

_MOST_POINTS = 200


class ProgramFailure(Exception):
    """An outside program crashed, made a false claim or printed what cannot be read."""


class Judge:
    def __init__(self, problem: Problem, optimum: float | None, clock: Callable[[], float]) -> None:
        self.n = problem.n
        self.trace: list[tuple[float, float]] = []
        """The CPU time and U of each improvement."""
        self.has_spoken = False
        self._problem = problem
        self._target = None if optimum is None else plain_value(problem.target(optimum))
        self._clock = clock
        self._began = 0.0
        self._best = np.zeros(problem.n, np.bool_)
        self._bound: float | None = None
        self._announced: tuple[int, float] | None = None
        self._claims_optimum = False

    @property
    def best_utility(self) -> float:
        return self.trace[-1][1] if self.trace else math.inf

    @property
    def solved(self) -> bool | None:
        return None if self._target is None else self.best_utility <= self._target

    def start_clock(self, cpu_time: float) -> None:
        """What came before was loading, which no built-in search pays for either."""
        self._began = cpu_time

    def seconds(self, cpu_time: float) -> float:
        return max(cpu_time - self._began, 0.0)

    def announce(self, cost: int) -> None:
        """An answer with this cost is to follow, and will count from now."""
        self._announced = cost, self._clock()

    def answer(self, subset: Subset, claims_feasible: bool = False) -> None:
        self.has_spoken = True
        if claims_feasible and not self._problem.feasible(subset):
            raise ProgramFailure("its answer is not feasible")
        claimed, found_at = self._announced or (None, None)
        self._announced = None
        utility = plain_value(self._problem.utility(subset))
        # The program's file has decimal weights scaled to whole numbers, just as U has.
        if claimed is not None and claimed != utility:
            raise ProgramFailure(f"it claims the cost {claimed}, but its answer has {utility}")
        if utility < self.best_utility:
            self._best = subset
            self.trace.append((self._clock() if found_at is None else found_at, utility))

    def claim_bound(self, utility: float) -> None:
        self.has_spoken = True
        self._bound = utility if self._bound is None else max(self._bound, utility)

    def claim_optimum(self) -> None:
        self._claims_optimum = True

    def claim_infeasible(self) -> None:
        self.has_spoken = True
        # SAT's default optimum of 0 is a hope, and no knowledge.
        known = self._target is not None and self._problem.default_optimum is None
        if known or (self.trace and self._problem.feasible(self._best)):
            raise ProgramFailure("it claims that no subset is feasible, but one is")

    def outcome(self, cpu_time: float, ending: Ending) -> Outcome:
        if self._claims_optimum and self.trace and self._problem.feasible(self._best):
            self.claim_bound(self.best_utility)
        if not self.trace:  # A row needs a subset, and the empty one flatters nobody.
            self.trace.append((cpu_time, plain_value(self._problem.utility(self._best))))
        self._check_bound()
        if self.solved or self._bound == self.best_utility:
            ending = "optimum" if self.solved else "proof"
        count, total = len(self.trace), self.seconds(cpu_time)
        kept = np.unique(np.linspace(0, count - 1, _MOST_POINTS).round().astype(np.int64))
        times, utilities = (np.array(column)[kept] for column in zip(*self.trace, strict=True))
        return Outcome(
            best_subset=self._best,
            best_utility=self.best_utility,
            evaluations=count,
            solved=self.solved,
            ended_by=ending,
            bound=self._bound,
            restarts=0,
            eliminations=0,
            operators_reversed=0,
            trace_evaluations=kept + 1,
            trace_utility=utilities,
            trace_seconds=np.maximum.accumulate(np.clip(times - self._began, 0, total)),
            cpu_seconds=total,
        )

    def _check_bound(self) -> None:
        known = self.best_utility
        if self._target is not None and self._problem.default_optimum is None:
            known = min(known, self._target)
        if self._bound is not None and self._bound > known:
            raise ProgramFailure(
                f"it claims that no subset has a U below {self._bound}, but one has U = {known}"
            )
