"""95% intervals: Wilson's for a proportion, and the seeded percentile bootstrap."""

import math
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

RESAMPLES = 1000
_MOST_UNITS = 500
_Z = NormalDist().inv_cdf(0.975)


def wilson_interval(successes: int, runs: int) -> tuple[float, float]:
    """For the probability of success."""
    centre = (successes + _Z**2 / 2) / (runs + _Z**2)
    half = _Z * math.sqrt(successes * (runs - successes) / runs + _Z**2 / 4) / (runs + _Z**2)
    return (centre - half if successes else 0.0), (centre + half if successes < runs else 1.0)


def resampled_sums(values: NDArray[Any]) -> NDArray[np.float64]:
    """The sum of each resample of the values.

    Arrays of one length are resampled alike, which keeps the pairs among them.
    """
    values = values.astype(np.float64)
    if len(values) > _MOST_UNITS:
        # Sums of independent runs are independent too, so they can stand in for the runs.
        values = np.add.reduceat(values, np.arange(_MOST_UNITS) * len(values) // _MOST_UNITS)
    # Not `@`: BLAS would start threads for this, and add in an order that depends on the CPU.
    return np.einsum("ij,j->i", _times_drawn(len(values)), values)


def resampled_ratios(numerators: NDArray[Any], denominators: NDArray[Any]) -> NDArray[np.float64]:
    """The ratio of the sums in each resample: infinite where the denominators add up to 0."""
    with np.errstate(divide="ignore"):
        return resampled_sums(numerators) / resampled_sums(denominators)


def percentile_interval(replicates: NDArray[np.float64]) -> tuple[float, float]:
    """The central 95%. It does not interpolate, since replicates may be infinite."""
    ordered = np.sort(replicates)
    tail = len(ordered) // 40
    return float(ordered[tail]), float(ordered[-1 - tail])


def mean_interval(values: NDArray[np.float64]) -> tuple[float, float]:
    """For a mean of few values, where the percentile interval is too narrow.

    It is widened by the factor that Student's interval has over it on normal data.
    """
    count, mean = len(values), float(values.mean())
    widening = t_975(count - 1) / _Z * (count / (count - 1)) ** 0.5
    low, high = percentile_interval(resampled_sums(values) / count)
    return mean + widening * (low - mean), mean + widening * (high - mean)


def t_975(degrees: int) -> float:
    """Student's t by the Cornish-Fisher series: within 0.3% from 4 degrees of freedom on."""
    return (
        _Z
        + (_Z**3 + _Z) / (4 * degrees)
        + (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / (96 * degrees**2)
        + (3 * _Z**7 + 19 * _Z**5 + 17 * _Z**3 - 15 * _Z) / (384 * degrees**3)
    )


@lru_cache(maxsize=16)
def _times_drawn(units: int) -> NDArray[np.float64]:
    draws = np.random.default_rng(units).integers(units, size=(RESAMPLES, units))
    draws += units * np.arange(RESAMPLES)[:, None]
    return np.bincount(draws.ravel(), minlength=draws.size).reshape(draws.shape).astype(np.float64)
