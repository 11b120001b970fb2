"""What one run found."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from problems.data.plain_value import plain_value
from problems.forms.reduction import Reduction
from problems.judge import Judge
from problems.problem import Problem

Ending = Literal["optimum", "proof", "infeasible", "budget", "time", "gave_up"]


@dataclass(frozen=True, eq=False)
class Outcome:
    best_subset: NDArray[np.bool_]
    best_utility: float
    evaluations: int
    solved: bool | None
    """Whether U reached the target, or None without one. The `Judge` has the last word."""
    ended_by: Ending
    bound: float | None
    """The search has proved that no feasible subset has a lower U. Infinite if there is none."""
    restarts: int
    eliminations: int
    operators_reversed: int
    trace_evaluations: NDArray[np.int64]
    trace_utility: NDArray[np.int64] | NDArray[np.float64]
    """The best-so-far curve. Its first and last improvements are always there."""
    trace_seconds: NDArray[np.float64]
    """For each point, the CPU time at which the run noticed it: soon after, and never before."""
    cpu_seconds: float
    has_answer: bool = True
    """False if none came in time. `best_subset` is then only an allowed one."""
    read_data: bool = False
    """A function looked at the instance, so its evaluations do not measure its work."""
    wall_seconds: float | None = None
    peak_memory: int | None = None
    """In bytes."""
    output: str | None = None
    """The end of what it printed."""

    @property
    def timed_out(self) -> bool:
        """A limit on time ended the run, so another machine would give another result."""
        return self.ended_by == "time"

    def no_worse_than_start(self, judge: Judge) -> "Outcome":
        """This outcome, with the start as its last improvement if the search ignored or lost it."""
        if (start := judge.start()) is None:
            return self
        verdict = judge.verdict(start)
        is_no_worse = self.has_answer and judge.verdict(self.best_subset).rank <= verdict.rank
        if not verdict.feasible or is_no_worse:
            return self
        kept = (self.trace_utility > verdict.utility) & (self.trace_evaluations < self.evaluations)
        return replace(
            self,
            best_subset=start,
            best_utility=verdict.utility,
            has_answer=True,
            trace_evaluations=np.append(self.trace_evaluations[kept], self.evaluations),
            trace_utility=np.append(self.trace_utility[kept], verdict.utility),
            trace_seconds=np.append(self.trace_seconds[kept], self.cpu_seconds),
        )

    def lifted(self, problem: Problem, reduction: Reduction) -> "Outcome":
        """This outcome of a search of the reduction's form, in the problem's subsets and U."""
        if reduction.form is problem:
            return self
        reduction.check(problem, self.best_subset)
        subset = reduction.subset(problem, self.best_subset)
        trace = [reduction.utility(problem, utility) for utility in self.trace_utility]
        bound = reduction.bound(problem, self.bound)
        own = plain_value(problem.utility(subset))
        if reduction.form.feasible(self.best_subset):
            trace[-1] = min(trace[-1], own)  # They differ by rounding, and either may be a target.
        else:
            # The problem has a penalty of its own, of which the search knew nothing.
            trace = [*(max(utility, own) for utility in trace[:-1]), own]
        lifted = replace(self, best_subset=subset, best_utility=trace[-1], bound=bound)
        return replace(lifted, trace_utility=np.array(trace))
