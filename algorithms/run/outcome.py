"""What one run found."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Ending = Literal["optimum", "proof", "budget", "time", "gave_up"]


@dataclass(frozen=True, eq=False)
class Outcome:
    best_subset: NDArray[np.bool_]
    best_utility: float
    evaluations: int
    solved: bool | None
    """Whether the target was reached. None without a target."""
    ended_by: Ending
    bound: float | None
    """The search has proved that no subset has a lower U."""
    restarts: int
    eliminations: int
    operators_reversed: int
    trace_evaluations: NDArray[np.int64]
    trace_utility: NDArray[np.int64] | NDArray[np.float64]
    """The best-so-far curve. Its first and last improvements are always there."""
    trace_seconds: NDArray[np.float64]
    """For each point, the CPU time at which the run noticed it: soon after, and never before."""
    cpu_seconds: float

    @property
    def timed_out(self) -> bool:
        """A limit on time ended the run, so another machine would give another result."""
        return self.ended_by == "time"
