"""What one run found."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Outcome:
    best_subset: NDArray[np.bool_]
    best_utility: float
    evaluations: int
    solved: bool | None
    """Whether the target was reached. None without a target."""
    timed_out: bool
    """The time limit ended the run, so another machine would give another result."""
    restarts: int
    eliminations: int
    operators_reversed: int
    trace_evaluations: NDArray[np.int64]
    trace_utility: NDArray[np.int64] | NDArray[np.float64]
    """The best-so-far curve. Its first and last improvements are always there."""
