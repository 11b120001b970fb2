"""95% intervals that hold for few runs, heavy tails and censoring."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

DRAWS = 2000
_MOST_UNITS = 500
_TAIL = 0.025

Interval = tuple[float, float]
Draws = NDArray[np.float64]


def proportion_interval(successes: int, runs: int) -> Interval:
    """Clopper and Pearson's interval. Wilson's covers as little as 84% if successes are rare."""
    from scipy.special import betaincinv

    failures = runs - successes
    low = betaincinv(successes, failures + 1, _TAIL) if successes else 0
    high = betaincinv(successes + 1, failures, 1 - _TAIL) if failures else 1
    return float(low), float(high)


def ratio_draws(
    numerators: NDArray[Any], denominators: NDArray[Any], least: Interval, most: Interval
) -> tuple[Draws, Draws]:
    """Gaffke's bound for a ratio of means: a Bayesian bootstrap with one further unit.

    That unit is the (numerator, denominator) that would lower the ratio most for the first draws,
    and raise it most for the second. It stands for the rare runs that a sample has not met yet,
    which the plain bootstrap takes to be impossible.
    """
    units = np.array([numerators, denominators], np.float64)
    if (count := units.shape[1]) > _MOST_UNITS:
        # Sums of independent runs are independent too, so they can stand in for the runs.
        units = np.add.reduceat(units, np.arange(_MOST_UNITS) * count // _MOST_UNITS, axis=1)
    weights, further = _weights(units.shape[1])
    # Not `@`: BLAS would start threads for this, and add in an order that depends on the CPU.
    above, below = np.einsum("ij,kj->ki", weights, units)
    with np.errstate(divide="ignore", invalid="ignore"):
        low, high = ((above + further * a) / (below + further * b) for a, b in (least, most))
    return low, high


def outer_interval(low: Draws, high: Draws) -> Interval:
    """The 95% interval of the draws. It does not interpolate, since they may be infinite."""
    tail = int(DRAWS * _TAIL) - 1
    return float(np.partition(low, tail)[tail]), float(np.partition(high, -1 - tail)[-1 - tail])


def mean_interval(groups: Sequence[NDArray[np.float64]]) -> Interval:
    """Student's interval for the mean of the groups' means. Each group needs two values.

    A group's most extreme value counts twice in its variance, which makes up for skew.
    """
    from scipy.special import stdtrit

    variance = 0.0
    for values in groups:
        squares = np.square(values - values.mean())
        variance += (squares.sum() + squares.max()) / (len(values) - 1) / len(values)
    half = stdtrit(min(map(len, groups)) - 1, 1 - _TAIL) * math.sqrt(variance) / len(groups)
    mean = np.mean([values.mean() for values in groups])
    return float(mean - half), float(mean + half)


@lru_cache(maxsize=16)
def _weights(units: int) -> tuple[NDArray[np.float64], Draws]:
    generator = np.random.default_rng(units)
    return generator.exponential(size=(DRAWS, units)), generator.exponential(size=DRAWS)
