"""The speed-up of an algorithm over a baseline, across the instances of a problem."""

import math
from collections import Counter
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np

from runner.analysis.pairs import Match, Pair, speedup_bound
from runner.analysis.statistics.intervals import (
    RESAMPLES,
    mean_interval,
    percentile_interval,
    resampled_ratios,
)

Interval = tuple[float, float] | tuple[None, None]
_FEWEST_INSTANCES = 5


@dataclass(frozen=True)
class Speedup:
    """docs/statistics.md gives the meaning of each field."""

    problem: str
    setting: str
    protocol: str
    budget: int
    algorithm: str
    baseline: str
    speedup: float
    low: float | None
    high: float | None
    instances_low: float | None
    instances_high: float | None
    bound: str
    smallest: float
    largest: float
    instances: int
    exact: int
    lower_bounds: int
    upper_bounds: int
    unknown: int
    never_solved: int
    exact_speedup: float | None


def mean_speedup(pair: Pair) -> Speedup | None:
    """None if neither algorithm ever reaches a target: every ratio would be one of budgets."""
    matches = [match for match in pair.matches if match.row.has_target]
    never_solved = sum(not (m.ours.successes or m.theirs.successes) for m in matches)
    if never_solved == len(matches):
        return None
    ratios = [match.speedup for match in matches]
    exact = [match.speedup for match in matches if match.bound == "exact"]
    bounds = Counter(match.bound for match in matches)
    over_seeds, over_instances = _seed_interval(matches), _instance_interval(ratios)
    return Speedup(
        **pair.block.columns,
        algorithm=pair.algorithm.label,
        baseline=pair.baseline.label,
        speedup=geometric_mean(ratios),
        low=over_seeds[0],
        high=over_seeds[1],
        instances_low=over_instances[0],
        instances_high=over_instances[1],
        bound=speedup_bound(
            bool(bounds["upper"] or bounds["unknown"]), bool(bounds["lower"] or bounds["unknown"])
        ),
        smallest=min(ratios),
        largest=max(ratios),
        instances=len(matches),
        exact=len(exact),
        lower_bounds=bounds["lower"],
        upper_bounds=bounds["upper"],
        unknown=bounds["unknown"],
        never_solved=never_solved,
        exact_speedup=geometric_mean(exact) if exact else None,
    )


def _seed_interval(matches: list[Match]) -> Interval:
    """Resamples the pairs of runs within each instance."""
    if any(match.ours.runs < 2 for match in matches):
        return None, None
    generator = np.random.default_rng(0)
    total = np.zeros(RESAMPLES)
    for match in matches:
        replicates = resampled_ratios(match.theirs.evaluations, match.ours.evaluations)
        # Without the shuffle, all instances would be resampled alike.
        total += np.log(generator.permutation(replicates))
    return percentile_interval(np.exp(total / len(matches)))


def _instance_interval(ratios: list[float]) -> Interval:
    """Resamples whole instances, whose ratios already carry the noise of their runs."""
    if len(ratios) < _FEWEST_INSTANCES:
        return None, None
    low, high = mean_interval(np.log(ratios))
    return math.exp(low), math.exp(high)
