"""Paired tests of whether A is better than B."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from runner.analysis.statistics.midranks import midranks
from runner.analysis.statistics.rank_null import upper_tail

LEVEL = 0.05
VERDICTS = {"+": "better", "-": "worse", "?": "undecided", "n/a": "censored"}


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
