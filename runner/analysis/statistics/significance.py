"""Rank tests of whether A is better than B, and Holm's correction for many of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

LEVEL = 0.05
MOST_EXACT_PAIRS = 200


@dataclass(frozen=True)
class SignedRank:
    """`p_better` tests the claim that A is better than B, and `p_worse` the opposite."""

    statistic: float
    p_better: float
    p_worse: float
    mark: str

    @property
    def p_two_sided(self) -> float:
        return min(1.0, 2 * min(self.p_better, self.p_worse))


def censored_signed_rank(
    a: NDArray[np.int64],
    a_solved: NDArray[np.bool_],
    b: NDArray[np.int64],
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
    gains = b[a != b] - a[a != b]
    doubled_ranks = (2 * midranks(np.abs(gains))).astype(np.int64)
    won, lost = int(doubled_ranks[gains > 0].sum()), int(doubled_ranks[gains < 0].sum())
    p_better, p_worse = upper_tail(doubled_ranks, won), upper_tail(doubled_ranks, lost)
    return SignedRank(won / 2, p_better, p_worse, _mark(p_better, p_worse))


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


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Adjusted p-values. None stands for a test that was not made, and stays None."""
    made = sorted((p, i) for i, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, i) in enumerate(made):
        highest = max(highest, min(1.0, (len(made) - rank) * p))
        adjusted[i] = highest
    return adjusted


def midranks(values: NDArray[Any]) -> NDArray[np.float64]:
    """The smallest value has rank 1. Equal values share the mean of their ranks."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right") + 1) / 2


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
    a: NDArray[np.int64],
    a_solved: NDArray[np.bool_],
    b: NDArray[np.int64],
    b_solved: NDArray[np.bool_],
) -> float:
    """p if each censored run of A had solved at its next evaluation, and those of B never."""
    gains = np.where(b_solved, b - a - ~a_solved, np.inf)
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
