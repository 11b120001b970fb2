"""The log-rank test of two censored samples."""

import math

import numpy as np
from numpy.typing import NDArray


def log_rank(
    a: NDArray[np.int64],
    a_solved: NDArray[np.bool_],
    b: NDArray[np.int64],
    b_solved: NDArray[np.bool_],
) -> tuple[float, float]:
    """z, which is positive if A solves sooner than B, and the two-sided p. It ignores pairing."""
    times, solved = np.unique(np.concatenate([a[a_solved], b[b_solved]]), return_counts=True)
    a_running, b_running = (len(runs) - np.sort(runs).searchsorted(times) for runs in (a, b))
    running = a_running + b_running
    expected = solved * (a_running / running)
    variance = expected * (b_running / running) * (running - solved) / np.maximum(running - 1, 1)
    if variance.sum() == 0:
        return 0.0, 1.0
    z = float((a_solved.sum() - expected.sum()) / math.sqrt(variance.sum()))
    return z, math.erfc(abs(z) / math.sqrt(2))
