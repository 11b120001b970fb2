"""Takes back what a search found after its limit on time."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from algorithms.run.best_so_far import BestSoFar
from algorithms.run.outcome import Outcome
from problems.constraints.space import Space
from problems.kernels.same_utility import same_utility
from problems.problem import Problem, Subset

_SLACK_SECONDS, _SLACK_SHARE = 0.01, 0.05
"""A search that keeps asking `run.over()` stops within this much of its limit."""


class Deadline:
    """A limit only stops a search when it next asks. This keeps its best as the limit fell."""

    def __init__(self, best: BestSoFar, time_limit: float | None, cpu_limit: float | None) -> None:
        self._best, self._limits = best, (time_limit, cpu_limit)
        self._began = time.monotonic()
        self._seen: tuple[Any, Any, Subset] | None = None
        best.trace_evaluations[:] = 0

    def look(self) -> None:
        """Copy the best so far. A compiled search may be changing it."""
        steps, utilities = self._best.trace_evaluations.copy(), self._best.trace_utility.copy()
        self._seen = steps[steps > 0], utilities[steps > 0], self._best.subset.copy()

    def was_missed_by(self, outcome: Outcome) -> bool:
        """Whether the outcome still holds an answer from after the limit, as `look` came late."""
        limit = min(each for each in self._limits if each is not None)
        return outcome.has_answer and outcome.trace_seconds[-1] > _with_slack(limit)

    def applied(self, outcome: Outcome, problem: Problem, space: Space) -> Outcome:
        """The outcome, or if the run went on for too long, what it had at its limit."""
        wall = time.monotonic() - self._began
        spent = zip((wall, outcome.cpu_seconds), self._limits, strict=True)
        if all(limit is None or used <= _with_slack(limit) for used, limit in spent):
            return outcome
        if self._seen is None:  # A run in plain Python has then found nothing since its limit.
            return replace(outcome, ended_by="time", bound=None)
        steps, utilities, free = self._seen
        subset = space.whole(free) if len(steps) else space.example()
        late = replace(outcome, ended_by="time", bound=None)
        if len(steps) and np.array_equal(subset, outcome.best_subset):
            return late
        utility = problem.utility(subset)
        places = [i for i, each in enumerate(utilities.tolist()) if same_utility(each, utility)]
        if len(steps) and (not places or space.excess(subset)):
            return outcome  # It was improving during the look, and only the alarm was late.
        points = places[0] + 1 if places else 1
        latest = max(0.0, min(outcome.cpu_seconds, *(x for x in self._limits if x is not None)))
        seconds = np.append(outcome.trace_seconds, np.full(points, latest))[:points]
        return replace(
            late,
            best_subset=subset,
            best_utility=utility,
            solved=outcome.solved and False,
            has_answer=bool(places),
            trace_evaluations=steps[:points] if places else np.ones(1, np.int64),
            trace_utility=utilities[:points] if places else np.array([utility]),
            trace_seconds=np.minimum(seconds, latest),
        )


def _with_slack(limit: float) -> float:
    return limit + _SLACK_SECONDS + _SLACK_SHARE * max(limit, 0)
