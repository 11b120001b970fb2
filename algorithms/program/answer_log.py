"""Keeps what a program answers, times it, and holds the program to its claims."""

import math

import numpy as np

from algorithms.program.clock import Clock
from algorithms.run.outcome import Ending, Outcome
from problems.constraints.space import space_of
from problems.judge import Judge, Verdict
from problems.problem import Subset

_MOST_POINTS = 200


class ProgramFailure(Exception):
    """An outside program crashed, made a false claim or printed what cannot be read."""


class AnswerLog:
    """The improvements of one run, each with its time, and what the program has claimed."""

    def __init__(self, judge: Judge, clock: Clock) -> None:
        self.n = judge.problem.n
        self.trace: list[tuple[float, float]] = []
        """The CPU time and U of each improvement."""
        self.has_spoken = False
        self._judge, self._problem, self.clock = judge, judge.problem, clock
        space = space_of(judge.constraints, self.n)
        self._best = space.example()
        self._verdict: Verdict | None = None
        self._bound: float | None = None
        self._announced: tuple[int, float] | None = None
        self._claims_optimum = False
        self._latest: Verdict | None = None
        self._is_strict = True
        if space.start is not None:
            self._keep(space.whole(space.start), judge.verdict(space.whole(space.start)), 0.0)

    @property
    def solved(self) -> bool:
        return bool(self._verdict and self._verdict.solved)

    def forgive_numerical_errors(self) -> None:
        """Drop a bound that an answer contradicts, and let none fail by the stated optimum."""
        self._is_strict = False

    def announce(self, cost: int) -> None:
        """Note that an answer with this cost is to follow, which will count from now."""
        self._announced = cost, self.clock.charged.cpu

    def answer(self, subset: Subset, claims_feasible: bool = False) -> None:
        self.has_spoken = True
        claimed, found_at = self._announced or (None, None)
        self._announced = None
        verdict = self._judge.verdict(subset)
        if claims_feasible and not verdict.feasible:
            raise ProgramFailure("its answer is not feasible")
        # The program's file has decimal weights scaled to whole numbers, just as U has.
        if claimed is not None and claimed != verdict.utility:
            raise ProgramFailure(
                f"it claims the cost {claimed}, but its answer has {verdict.utility}"
            )
        self._latest = verdict
        self._keep(subset, verdict, found_at)

    def claim_bound(self, utility: float) -> None:
        self.has_spoken = True
        self._bound = utility if self._bound is None else max(self._bound, utility)

    def claim_optimum(self) -> None:
        self._claims_optimum = True

    def claim_infeasible(self) -> None:
        self.claim_bound(math.inf)

    def outcome(self, ending: Ending) -> Outcome:
        cpu_time, wall_time = self.clock.charged
        if self._claims_optimum and self._latest and self._latest.feasible:
            self.claim_bound(self._latest.utility)
        self._check_bound()
        has_answer = bool(self.trace)
        if not has_answer:  # A row needs a subset, and the smallest flatters nobody.
            self.trace.append((cpu_time, self._problem.utility(self._best)))
        verdict = self._judge.verdict(self._best, least_utility=self._bound)
        count = len(self.trace)
        kept = np.unique(np.linspace(0, count - 1, _MOST_POINTS).round().astype(np.int64))
        times, utilities = (np.array(column)[kept] for column in zip(*self.trace, strict=True))
        return Outcome(
            best_subset=self._best,
            best_utility=verdict.utility,
            evaluations=count,
            solved=verdict.solved,
            ended_by=verdict.ending(ending),
            bound=self._bound,
            restarts=0,
            eliminations=0,
            operators_reversed=0,
            trace_evaluations=kept + 1,
            trace_utility=utilities,
            trace_seconds=np.maximum.accumulate(times),
            cpu_seconds=cpu_time,
            wall_seconds=wall_time,
            has_answer=has_answer,
        )

    def _keep(self, subset: Subset, verdict: Verdict, found_at: float | None) -> None:
        is_better = self._verdict is None or verdict.rank < self._verdict.rank
        if is_better and self._judge.allows(subset):
            self._best, self._verdict = subset, verdict
            # The first feasible answer may have a higher U than others, and a trace only falls.
            while self.trace and self.trace[-1][1] <= verdict.utility:
                self.trace.pop()
            found_at = self.clock.charged.cpu if found_at is None else found_at
            self.trace.append((found_at, verdict.utility))

    def _check_bound(self) -> None:
        """Hold the bound against the U that feasible subsets are known to have."""
        if self._bound is None:
            return
        verdict = self._verdict
        if not (verdict and verdict.feasible):  # Most problems have a feasible subset for free.
            verdict = self._judge.verdict(self._problem.repaired(self._best))
        known = [verdict.utility] if verdict.feasible else []
        # SAT's default optimum of 0 is a hope, and no knowledge.
        if self._is_strict and self._problem.default_optimum is None:
            known += [] if self._judge.target is None else [self._judge.target]
        least = min(known, default=math.inf)
        if self._bound <= least:
            return
        if self._is_strict and self._bound == math.inf:
            raise ProgramFailure("it claims that no subset is feasible, but one is")
        if self._is_strict:
            raise ProgramFailure(
                f"it claims that no subset has a U below {self._bound}, but one has U = {least}"
            )
        self._bound = None
