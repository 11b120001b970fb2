"""The Wilson score interval of a proportion."""

import math
from statistics import NormalDist

_Z = NormalDist().inv_cdf(0.975)


def wilson_interval(successes: int, runs: int) -> tuple[float, float]:
    """A 95% interval for the probability of success."""
    centre = (successes + _Z**2 / 2) / (runs + _Z**2)
    half = _Z * math.sqrt(successes * (runs - successes) / runs + _Z**2 / 4) / (runs + _Z**2)
    return (centre - half if successes else 0.0), (centre + half if successes < runs else 1.0)
