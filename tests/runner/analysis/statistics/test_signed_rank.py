from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from scipy import stats

from runner.analysis.statistics.significance import (
    MOST_EXACT_PAIRS,
    censored_signed_rank,
    signed_rank,
    upper_tail,
)


def censored_at(a, b, limit_a, limit_b=None):
    a, b = np.asarray(a), np.asarray(b)
    limit_b = limit_a if limit_b is None else limit_b
    return censored_signed_rank(
        np.minimum(a, limit_a), a <= limit_a, np.minimum(b, limit_b), b <= limit_b
    )


def enumerated_tail(ranks, observed):
    signs = np.array(list(product([0, 1], repeat=len(ranks))))
    return np.mean(signs @ ranks >= observed)


def test_the_worked_example():
    a = [10, 20, 30, 40, 50, 60, 70, 80, 90, 999]
    b = [25, 50, 75, 100, 125, 150, 999, 999, 85, 999]
    test = censored_at(a, b, 200)
    assert (test.statistic, test.p_better, test.mark) == (44, 0.052734375, "n/a")


@pytest.mark.parametrize("seed", range(30))
def test_equals_the_definition_with_every_sign_enumerated(seed):
    a, b = np.random.default_rng(seed).integers(1, 12, (2, 9))
    gains = [
        -np.inf if x > 8 else min(y, 8) - x for x, y in zip(a, b, strict=True) if x != y or x > 8
    ]
    statistic = sum(x + y > 0 for x, y in combinations_with_replacement(gains, 2))
    test = censored_at(a, b, 8)
    assert test.statistic == statistic
    assert test.p_better == enumerated_tail(np.arange(1, len(gains) + 1), statistic)
    assert test.p_worse == censored_at(b, a, 8).p_better


@pytest.mark.parametrize("pairs", [1, 5, 30, 100, 1000])
def test_is_wilcoxons_test_without_censoring(pairs):
    a, b = np.random.default_rng(pairs).integers(1, 10**12, (2, pairs))
    method = "exact" if pairs <= MOST_EXACT_PAIRS else "approx"
    test = censored_at(a, b, 10**12)
    for p, side in (test.p_better, "greater"), (test.p_worse, "less"):
        expected = stats.wilcoxon(b - a, alternative=side, method=method, correction=True)
        assert p == pytest.approx(expected.pvalue)


def test_the_approximation_takes_over_smoothly():
    ranks = np.arange(1, MOST_EXACT_PAIRS + 2)
    gains = np.where(ranks % 7 < 4, ranks, -ranks)
    exact = stats.wilcoxon(gains, alternative="greater", method="exact")
    assert 0.001 < exact.pvalue < 0.2
    assert upper_tail(ranks, int(exact.statistic)) == pytest.approx(exact.pvalue, rel=0.02)


@pytest.mark.parametrize("seed", range(50))
def test_p_bounds_that_of_the_uncensored_runs_and_a_question_mark_is_final(seed):
    generator = np.random.default_rng(seed)
    a, b = 1 + generator.exponential([[1e9], [2e9]], (2, 15)).astype(np.int64)
    limits = generator.integers(10**9, 8 * 10**9, (2, 15))
    censored, whole = censored_at(a, b, *limits), censored_at(a, b, 10**18)
    assert censored.p_better >= whole.p_better
    assert censored.p_worse >= whole.p_worse
    assert censored.mark in (whole.mark, "n/a")


@pytest.mark.parametrize(
    ("a", "b", "mark"),
    [
        ([1] * 5, [999] * 5, "+"),
        ([999] * 5, [1] * 5, "-"),
        ([999] * 5, [999] * 5, "n/a"),
        ([999] * 4, [999] * 4, "?"),
        ([7] * 20, [7] * 20, "?"),
        ([1, 9, 2, 8, 3, 7], [9, 1, 8, 2, 7, 999], "?"),
    ],
)
def test_marks(a, b, mark):
    assert censored_at(a, b, 100).mark == mark


@pytest.mark.parametrize(
    ("limit_a", "limit_b", "least"),
    [(10**9, 10**9, 0.035), (4000, 4000, 0.005), (1000, 1000, 0), (10**9, 500, 0)],
)
def test_false_positives_stay_within_the_level(limit_a, limit_b, least):
    generator = np.random.default_rng(0)
    marks = []
    for _ in range(1500):
        a, b = 1 + generator.exponential(1000, (2, 30)).astype(np.int64)
        # COMPSET and its base search solve some seeds in the descent that they share.
        b[:3] = a[:3]
        marks.append(censored_at(a, b, limit_a, limit_b).mark)
    for claim in "+-":
        assert least <= marks.count(claim) / len(marks) <= 0.065


@pytest.mark.parametrize("seed", range(20))
def test_objectives_with_ties_equal_an_enumeration(seed):
    a, b = np.random.default_rng(seed).integers(0, 4, (2, 12)).astype(float)
    gains = (b - a)[a != b]
    ranks = stats.rankdata(np.abs(gains))
    test = signed_rank(a, b)
    assert test.p_better == enumerated_tail(ranks, ranks[gains > 0].sum())
    assert test.p_worse == enumerated_tail(ranks, ranks[gains < 0].sum())


def test_objectives_that_differ_by_one_make_a_sign_test():
    for pairs, won, tolerance in (100, 70, 1e-9), (1000, 530, 1e-2):
        test = signed_rank(np.zeros(pairs), np.where(np.arange(pairs) < won, 1.0, -1.0))
        expected = stats.binomtest(won, pairs, alternative="greater").pvalue
        assert test.p_better == pytest.approx(expected, rel=tolerance)


def test_an_infinite_cost_loses_to_any_other_and_ties_with_its_like():
    test = signed_rank(np.array([1e9] * 5 + [np.inf]), np.full(6, np.inf))
    assert (test.mark, test.p_better) == ("+", 1 / 32)
