"""Whether a search's U agrees with the oracle's."""

import math

import numpy as np


def same_utility(a: float, b: float) -> bool:
    """Whether two U agree: integers exactly, floats up to the rounding of incremental sums."""
    if isinstance(a, float | np.floating) or isinstance(b, float | np.floating):
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-9)
    return bool(a == b)
