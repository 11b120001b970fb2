"""The runs of one grid cell."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from problems.problem import FALSE_CLAUSES
from runner.plan import UNLIMITED
from runner.store.schema import CellKey

__all__ = ["CellKey", "Cost", "Sample", "is_users_revision", "task_of", "why_seconds"]

Cost = Literal["evaluations", "seconds"]
_CLOCK_TICK = 1e-6


@dataclass(frozen=True, eq=False)
class Sample:
    """A cell's runs, with one entry per run in each array, in the order of the seeds."""

    cell: CellKey
    seed: NDArray[np.int64]
    solved: NDArray[np.bool_]
    """The run reached the target, or proved that nothing is better."""
    gave_up: NDArray[np.bool_]
    proved: NDArray[np.bool_]
    """It claims that its answer is optimal, or that no subset is feasible."""
    failed: NDArray[np.bool_]
    """It crashed, gave no answer, or was refuted. That is the worst result."""
    crashed: NDArray[np.bool_]
    refuted: NDArray[np.bool_]
    """Another run's answer shows that its proof or its bound is false."""
    beat_optimum: NDArray[np.bool_]
    timed_out: NDArray[np.bool_]
    evaluations: NDArray[np.int64]
    best_utility: NDArray[np.float64]
    objective: NDArray[np.float64]
    bound: NDArray[np.float64]
    """NaN where the run proved none."""
    feasible: NDArray[np.bool_]
    restarts: NDArray[np.int64]
    eliminations: NDArray[np.int64]
    operators_reversed: NDArray[np.int64]
    cpu_seconds: NDArray[np.float64]
    best_at_evaluations: NDArray[np.int64]
    best_at_seconds: NDArray[np.float64]
    details: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    """The numeric ones, with NaN where a run lacks one."""
    cpu_models: frozenset[str] = frozenset()
    late_target: bool = False
    """Whether the cell's optimum was stated after its runs."""
    known_optimum: float | None = None
    """If so, the best-known value, since the cell's may then be only a target."""
    left_out: int = 0
    """Stored runs that are not in the arrays, since an earlier seed is missing."""

    def only(self, kept: NDArray[np.bool_]) -> "Sample":
        if kept.all():
            return self
        arrays: dict[str, Any] = {
            k: v[kept] for k, v in vars(self).items() if isinstance(v, np.ndarray)
        }
        return replace(self, **arrays, details={k: v[kept] for k, v in self.details.items()})

    def by_objective(self) -> "Sample":
        """With every answer as feasible, if the objective itself says how infeasible it is."""
        is_count = self.cell.objective_name == FALSE_CLAUSES
        return replace(self, feasible=np.isfinite(self.objective)) if is_count else self

    def aimed_at(self, utility: float) -> "Sample":
        """The runs as they would have ended with this target, which none of them beats."""
        hit = (self.best_utility <= utility) & self.feasible
        return self.ending_at(hit, self.best_at_evaluations, self.best_at_seconds)

    def ending_at(
        self, hit: NDArray[np.bool_], evaluations: NDArray[np.int64], seconds: NDArray[np.float64]
    ) -> "Sample":
        """The runs with just these as solved, at these costs. Others that stopped early gave up."""
        return replace(
            self,
            solved=hit,
            gave_up=(self.gave_up | self.solved) & ~hit,
            timed_out=self.timed_out & ~hit,
            evaluations=np.where(hit, evaluations, self.evaluations),
            cpu_seconds=np.where(hit, seconds, self.cpu_seconds),
        )

    def failing(self, runs: NDArray[np.bool_]) -> "Sample":
        """The sample with these runs as failed too, and nothing that they found counted."""
        if not runs.any():
            return self
        flags = ("solved", "proved", "feasible", "gave_up", "beat_optimum")
        cleared: dict[str, Any] = {name: getattr(self, name) & ~runs for name in flags}
        for name, nothing in ("best_utility", np.inf), ("objective", np.nan), ("bound", np.nan):
            cleared[name] = np.where(runs, nothing, getattr(self, name))
        return replace(self, **cleared, failed=self.failed | runs)

    @property
    def best_stated(self) -> float | None:
        return self.known_optimum if self.late_target else self.cell.optimum

    @property
    def out_of_budget(self) -> NDArray[np.bool_]:
        return ~(self.solved | self.failed | self.gave_up | self.timed_out)

    @property
    def runs(self) -> int:
        return len(self.seed)

    @cached_property
    def successes(self) -> int:
        return int(self.solved.sum())

    @cached_property
    def feasible_runs(self) -> int:
        return int(self.feasible.sum())

    def limit(self, cost: Cost) -> float:
        """What a run may spend. A limit on the other cost is converted at the cell's own pace."""
        cell = self.cell
        has_budget = cell.budget < UNLIMITED and cell.counts != "nothing"
        budget = cell.budget if has_budget else math.inf
        seconds = cell.rules.seconds
        own, other = (seconds, budget) if cost == "seconds" else (budget, seconds)
        if own < math.inf:
            return own
        used = self._used(cost)
        if other == math.inf or cell.counts == "nothing":
            return float(used.max())
        pace = used.sum() / self._used("evaluations" if cost == "seconds" else "seconds").sum()
        return float(max(other * pace, used.max()))

    def spent(self, cost: Cost) -> NDArray[np.float64]:
        """A run that gave up or failed is charged its limit, or that would pass for speed."""
        used = self._used(cost)
        if (is_short := self.gave_up | self.failed).any():
            return np.where(is_short, np.maximum(used, self.limit(cost)), used)
        return used

    def _used(self, cost: Cost) -> NDArray[np.float64]:
        """What each run used. Never 0, since costs are divided and plotted on logarithmic axes."""
        if cost == "seconds":
            return np.maximum(self.cpu_seconds, _CLOCK_TICK)
        return np.maximum(self.evaluations, 1.0)

    @cached_property
    def mean_evaluations(self) -> float:
        """The mean cost. Unsolved runs count with all that they spent, as in the paper."""
        return 0.0 if self.cell.counts == "nothing" else float(self.spent("evaluations").mean())

    def expected_running_time(self, cost: Cost) -> float:
        """The cost per success."""
        return float(self.spent(cost).sum()) / self.successes if self.successes else math.inf

    @cached_property
    def mean_objective(self) -> float | None:
        """The mean over the feasible runs: an infeasible subset's objective means nothing."""
        return float(self.objective[self.feasible].mean()) if self.feasible_runs else None

    @property
    def best_objective(self) -> float | None:
        if not self.feasible_runs:
            return None
        objectives = self.objective[self.feasible]
        return float(objectives.max() if self.cell.maximise else objectives.min())

    @property
    def best_bound(self) -> float | None:
        """The tightest bound on the objective that a run proved."""
        bounds = self.bound[np.isfinite(self.bound)]
        return float(bounds.min() if self.cell.maximise else bounds.max()) if len(bounds) else None

    @property
    def loss(self) -> NDArray[np.float64]:
        """The objective turned so that less is better, and infinite where it is infeasible."""
        turned = -self.objective if self.cell.maximise else self.objective
        return np.where(self.feasible, turned, np.inf)


def task_of(sample: Sample) -> Hashable:
    """The same for all samples whose answers are to one question."""
    cell = sample.cell
    problem = cell.problem, cell.problem_params, cell.problem_revision
    return problem, cell.constraints, cell.instance_hash


def is_users_revision(revision: str) -> bool:
    """Whether it is, or wraps, a user's code or program, whose revision is a hash of its source."""
    return any(len(part) == 16 for part in revision.split("+"))


def why_seconds(samples: Iterable[Sample]) -> str:
    """Why evaluations would compare these samples unfairly. Empty if they would not."""
    samples = list(samples)
    if any(sample.cell.counts != "evaluations" for sample in samples):
        return "the algorithms do not all count evaluations"
    if any(sample.timed_out.any() for sample in samples):
        return "a time limit ended some runs"
    return ""
