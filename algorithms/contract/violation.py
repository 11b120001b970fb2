"""A broken promise."""

import math

import numpy as np

from problems.problem import Subset


class Violation(Exception):
    """The message holds a counter-example."""


def same_utility(a: float, b: float) -> bool:
    """Exactly for integers. Floats may differ by the rounding that incremental sums collect."""
    if isinstance(a, float | np.floating) or isinstance(b, float | np.floating):
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9)
    return bool(a == b)


def members(subset: Subset) -> list[int]:
    return subset.nonzero()[0].tolist()
