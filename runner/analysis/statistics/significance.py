"""Rank tests of whether A is better than B, and Holm's correction for many of them.

SciPy has no Holm, and its exact tests do not allow for ties, which censored runs are full of.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

LEVEL = 0.05
FAMILY_LEVEL = 0.02
"""A report has two families of verdicts, on single instances and across them. They share LEVEL,
with room to spare for the normal approximation and for seeds that instances have in common."""
POWER = 0.8
MOST_EXACT_PAIRS = 200
MOST_EXACT_RUNS = 25
_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


@dataclass(frozen=True)
class RankSum:
    p: float
    """Two-sided."""
    z: float
    """Positive if A is better."""


def lead(a: NDArray[np.int64], b: NDArray[np.int64]) -> float:
    """The chance that a value of A is less than one of B, minus that of the opposite."""
    return float(_leads_over(a, b))


def leads(values: NDArray[np.int64]) -> NDArray[np.float64]:
    """The `lead` of each row over each other."""
    return np.transpose([_leads_over(values, row) for row in values])


def _leads_over(rows: NDArray[np.int64], b: NDArray[np.int64]) -> Any:
    ordered, pairs = np.sort(b), rows.shape[-1] * len(b)
    lost, not_won = (ordered.searchsorted(rows, side).sum(axis=-1) for side in _SIDES)
    return (pairs - not_won - lost) / pairs


def rank_sum(a: NDArray[np.int64], b: NDArray[np.int64]) -> RankSum:
    """Mann and Whitney's test of two samples of one size, in which less is better."""
    from scipy import stats

    ranks = stats.rankdata(np.concatenate([a, b]))
    if not (spread := ranks.var(ddof=1)):
        return RankSum(1.0, 0.0)
    ours, theirs = ranks[: len(a)].sum(), ranks[len(a) :].sum()
    if len(a) <= MOST_EXACT_RUNS:
        tails = _rank_sum_tails(tuple(np.sort(2 * ranks).astype(int).tolist()))
        p = min(1.0, 2 * tails[int(2 * min(ours, theirs))])
    else:
        p = stats.mannwhitneyu(a, b, method="asymptotic").pvalue
    return RankSum(float(p), float((theirs - ours) / math.sqrt(2 * len(a) * spread)))


@lru_cache(maxsize=256)
def _rank_sum_tails(ranks: tuple[int, ...]) -> NDArray[np.float64]:
    """For each sum, the chance that a random half of the ranks adds up to no more."""
    half = len(ranks) // 2
    ways = np.zeros((half + 1, sum(ranks) // 2 + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, : max(0, ways.shape[1] - rank)].copy()
    return np.cumsum(ways[half]) / math.comb(len(ranks), half)


def runs_needed(runs: int, z: float, family: int) -> int | None:
    """How many runs would likely give a verdict, if the difference seen so far is the true one."""
    if not z:
        return None
    quantile = NormalDist().inv_cdf
    wanted = quantile(1 - FAMILY_LEVEL / family / 2) + quantile(POWER)
    return max(runs + 1, math.ceil(runs * (wanted / z) ** 2))


def verdict(p_holm: float | None, is_ahead: bool) -> str:
    if p_holm is None or p_holm >= FAMILY_LEVEL:
        return "undecided"
    return "better" if is_ahead else "worse"


@dataclass(frozen=True)
class SignedRank:
    """A signed-rank test: `p_better` for the claim that A beats B, `p_worse` for the opposite."""

    statistic: float
    p_better: float
    p_worse: float
    mark: str

    @property
    def p_two_sided(self) -> float:
        return min(1.0, 2 * min(self.p_better, self.p_worse))


def censored_signed_rank(
    a: NDArray[np.float64],
    a_solved: NDArray[np.bool_],
    b: NDArray[np.float64],
    b_solved: NDArray[np.bool_],
) -> SignedRank:
    """Whether A needs fewer evaluations than B, after Etzioni and Etzioni.

    An unsolved run is censored at its own count. Each p is an upper bound on the p that the runs
    would give if none were censored.
    """
    kept = ~(a_solved & b_solved & (a == b))
    a, a_solved, b, b_solved = a[kept], a_solved[kept], b[kept], b_solved[kept]
    statistic, p_better = _walsh_test(np.where(a_solved, b - a, -np.inf))
    _, p_worse = _walsh_test(np.where(b_solved, a - b, -np.inf))
    mark = _mark(p_better, p_worse)
    if (
        mark == "?"
        and min(_best_p(a, a_solved, b, b_solved), _best_p(b, b_solved, a, a_solved)) < LEVEL
    ):
        mark = "n/a"
    return SignedRank(statistic, p_better, p_worse, mark)


def signed_rank(a: NDArray[np.float64], b: NDArray[np.float64]) -> SignedRank:
    """Whether A costs less than B: Wilcoxon's test, with midranks for ties.

    Costs may be infinite. Pairs of equal cost are dropped.
    """
    from scipy.stats import rankdata

    gains = b[a != b] - a[a != b]
    doubled_ranks = (2 * rankdata(np.abs(gains))).astype(np.int64)
    won, lost = int(doubled_ranks[gains > 0].sum()), int(doubled_ranks[gains < 0].sum())
    p_better, p_worse = upper_tail(doubled_ranks, won), upper_tail(doubled_ranks, lost)
    return SignedRank(won / 2, p_better, p_worse, _mark(p_better, p_worse))


def log_rank(
    a: NDArray[np.float64],
    a_solved: NDArray[np.bool_],
    b: NDArray[np.float64],
    b_solved: NDArray[np.bool_],
) -> tuple[float, float]:
    """The log-rank test, which ignores pairing: z, positive if A solves sooner, and two-sided p."""
    from scipy import stats

    ours = stats.CensoredData.right_censored(a, ~a_solved)
    theirs = stats.CensoredData.right_censored(b, ~b_solved)
    if a_solved.any() or b_solved.any():
        with np.errstate(all="ignore"):
            result = stats.logrank(ours, theirs)
        if np.isfinite(result.statistic):
            return float(result.statistic), float(result.pvalue)
    return 0.0, 1.0


def holm(p_values: Sequence[float | None], passed_over: int = 0) -> list[float | None]:
    """Adjusted p-values. None stands for a test that was not made, and stays None.

    Where the results chose the tests, those that were `passed_over` still belong to the family.
    """
    made = sorted((p, i) for i, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, i) in enumerate(made):
        highest = max(highest, min(1.0, (len(made) + passed_over - rank) * p))
        adjusted[i] = highest
    return adjusted


def upper_tail(ranks: NDArray[np.int64], observed: int) -> float:
    """The chance that the ranks add up to `observed` or more, if a coin decides which count."""
    if len(ranks) <= MOST_EXACT_PAIRS:
        return float(_exact_tails(tuple(np.sort(ranks).tolist()))[observed])
    weights = ranks.astype(np.float64)
    half_step = np.gcd.reduce(ranks) / 2
    z = (observed - half_step - weights.sum() / 2) / math.sqrt(np.square(weights).sum() / 4)
    return math.erfc(z / math.sqrt(2)) / 2


@lru_cache(maxsize=MOST_EXACT_PAIRS)
def _exact_tails(ranks: tuple[int, ...]) -> NDArray[np.float64]:
    ways = np.zeros(sum(ranks) + 1)
    ways[0] = 1
    reach = 1
    for rank in ranks:
        ways[rank : rank + reach] += ways[:reach].copy()
        reach += rank
    return np.minimum(np.cumsum(ways[::-1])[::-1] / 2.0 ** len(ranks), 1)


def _best_p(
    a: NDArray[np.float64],
    a_solved: NDArray[np.bool_],
    b: NDArray[np.float64],
    b_solved: NDArray[np.bool_],
) -> float:
    """p if each censored run of A had solved at its next evaluation, and those of B never."""
    step = int(not (a % 1).any())  # In seconds, the next evaluation takes no time to speak of.
    gains = np.where(b_solved, b - a - step * ~a_solved, np.inf)
    return _walsh_test(gains[gains != 0])[1]


def _walsh_test(gains: NDArray[np.float64]) -> tuple[int, float]:
    """The number of pairs i <= j with gains[i] + gains[j] > 0, and its upper tail."""
    ordered = np.sort(gains)
    count = len(ordered)
    both_ways = int((count - ordered.searchsorted(-ordered, "right")).sum())
    statistic = (both_ways + int((ordered > 0).sum())) // 2
    return statistic, upper_tail(np.arange(1, count + 1), statistic)


def _mark(p_better: float, p_worse: float) -> str:
    return "+" if p_better < LEVEL else "-" if p_worse < LEVEL else "?"
