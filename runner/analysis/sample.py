"""The runs of one grid cell."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from runner.store.schema import CellKey

__all__ = ["CellKey", "Sample"]


@dataclass(frozen=True, eq=False)
class Sample:
    """One entry per run in each array, in the order of the seeds."""

    cell: CellKey
    seed: NDArray[np.int64]
    solved: NDArray[np.bool_]
    """False throughout where the cell has no target."""
    beat_optimum: NDArray[np.bool_]
    timed_out: NDArray[np.bool_]
    evaluations: NDArray[np.int64]
    best_utility: NDArray[np.float64]
    objective: NDArray[np.float64]
    feasible: NDArray[np.bool_]
    restarts: NDArray[np.int64]
    eliminations: NDArray[np.int64]
    operators_reversed: NDArray[np.int64]
    cpu_seconds: NDArray[np.float64]
    details: dict[str, float] = field(default_factory=dict)
    """The mean of each numeric detail, over the runs that have it."""

    @property
    def runs(self) -> int:
        return len(self.seed)

    @cached_property
    def successes(self) -> int:
        return int(self.solved.sum())

    @cached_property
    def feasible_runs(self) -> int:
        return int(self.feasible.sum())

    @cached_property
    def mean_evaluations(self) -> float:
        """Unsolved runs count with all that they spent, as in the paper."""
        return float(self.evaluations.mean())

    @property
    def expected_running_time(self) -> float:
        """Evaluations per success."""
        return self.mean_evaluations * self.runs / self.successes if self.successes else np.inf

    @cached_property
    def mean_objective(self) -> float | None:
        """Over the feasible runs: an infeasible subset's objective means nothing."""
        return float(self.objective[self.feasible].mean()) if self.feasible_runs else None

    @property
    def best_objective(self) -> float | None:
        if not self.feasible_runs:
            return None
        objectives = self.objective[self.feasible]
        return float(objectives.max() if self.cell.maximise else objectives.min())

    @property
    def cost(self) -> NDArray[np.float64]:
        """The objective turned so that less is better, and infinite where it is infeasible."""
        turned = -self.objective if self.cell.maximise else self.objective
        return np.where(self.feasible, turned, np.inf)
