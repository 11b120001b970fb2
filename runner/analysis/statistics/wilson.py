"""The Wilson score interval of a proportion."""

import math

from runner.analysis.statistics.quantiles import Z_975 as Z


def wilson_interval(successes: int, runs: int) -> tuple[float, float]:
    """A 95% interval for the probability of success."""
    centre = (successes + Z**2 / 2) / (runs + Z**2)
    half = Z * math.sqrt(successes * (runs - successes) / runs + Z**2 / 4) / (runs + Z**2)
    return (centre - half if successes else 0.0), (centre + half if successes < runs else 1.0)
