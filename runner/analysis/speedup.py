"""How much less an algorithm spends than its baseline, on one instance or across them."""

from collections import Counter
from dataclasses import dataclass
from statistics import geometric_mean

import numpy as np

from runner.analysis.matches import Match, speedup_bound
from runner.analysis.pairs import Pair
from runner.analysis.statistics.intervals import DRAWS, mean_interval, outer_interval, ratio_draws

Interval = tuple[float, float] | tuple[None, None]
_FEWEST_INSTANCES = 5


@dataclass(frozen=True)
class Speedup:
    """A pair's speed-up across instances. docs/statistics.md gives the meaning of each field."""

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
    cost: str
    typical_speedup: float
    typical_low: float | None
    typical_high: float | None


def mean_speedup(pair: Pair) -> Speedup | None:
    """The geometric mean speed-up over the instances where either side has a success.

    Others have only a ratio of limits.
    """
    matches = [match for match in pair.matches if match.has_success]
    if not matches:
        return None
    never_solved = sum(match.has_target for match in pair.matches) - len(matches)
    ratios = [match.speedup for match in matches]
    exact = [match.speedup for match in matches if match.bound == "exact"]
    bounds = Counter(match.bound for match in matches)
    low, high = seed_interval(matches)
    enough = len(ratios) >= _FEWEST_INSTANCES
    over_instances = _exp(mean_interval([np.log(ratios)])) if enough else (None, None)
    typical, (typical_low, typical_high) = typical_speedup(matches)
    return Speedup(
        **pair.columns,
        speedup=geometric_mean(ratios),
        low=low,
        high=high,
        instances_low=over_instances[0],
        instances_high=over_instances[1],
        bound=speedup_bound(
            bool(bounds["upper"] or bounds["unknown"]), bool(bounds["lower"] or bounds["unknown"])
        ),
        smallest=min(ratios),
        largest=max(ratios),
        instances=len(matches) + never_solved,
        exact=len(exact),
        lower_bounds=bounds["lower"],
        upper_bounds=bounds["upper"],
        unknown=bounds["unknown"] + never_solved,
        never_solved=never_solved,
        exact_speedup=geometric_mean(exact) if exact else None,
        typical_speedup=typical,
        typical_low=typical_low,
        typical_high=typical_high,
    )


def typical_speedup(matches: list[Match]) -> tuple[float, Interval]:
    """The ratio of geometric mean costs. Unlike that of the means, no single run can sway it."""
    logs = [np.log(theirs / ours) for ours, theirs in (match.charged() for match in matches)]
    interval = _exp(mean_interval(logs)) if min(map(len, logs)) > 1 else (None, None)
    return float(np.exp(np.mean([each.mean() for each in logs]))), interval


def seed_interval(matches: list[Match]) -> Interval:
    """The 95% interval of the matches' geometric mean speed-up, had other seeds been drawn."""
    if any(match.ours.runs < 2 for match in matches):
        return None, None
    generator = np.random.default_rng(0)
    total = np.zeros((2, DRAWS))
    for match in matches:
        ours, theirs = match.charged()
        limits = (side.limit(match.cost) for side in (match.ours, match.theirs))
        most = max(*limits, ours.max(), theirs.max())
        draws = np.log(ratio_draws(theirs, ours, (0, most), (most, 0)))
        # Without the shuffle, all instances would be weighted alike.
        total += draws[:, generator.permutation(DRAWS)]
    return outer_interval(*np.exp(total / len(matches)))


def _exp(interval: tuple[float, float]) -> tuple[float, float]:
    with np.errstate(over="ignore"):
        return float(np.exp(interval[0])), float(np.exp(interval[1]))
