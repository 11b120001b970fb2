import numpy as np
import pytest
from scipy import stats

from runner.analysis.statistics.intervals import (
    mean_interval,
    percentile_interval,
    resampled_ratios,
    t_975,
    wilson_interval,
)
from runner.analysis.statistics.significance import holm, log_rank, midranks


@pytest.mark.parametrize(("successes", "runs"), [(0, 1), (1, 1), (0, 100), (37, 100), (100, 100)])
def test_wilson(successes, runs):
    expected = stats.binomtest(successes, runs).proportion_ci(method="wilson")
    assert wilson_interval(successes, runs) == pytest.approx(tuple(expected))


@pytest.mark.parametrize("seed", range(10))
def test_log_rank_with_ties_and_censoring_at_any_count(seed):
    generator = np.random.default_rng(seed)
    a, b = generator.integers(1, 15, 30), generator.integers(1, 20, 25)
    a_solved, b_solved = generator.random(30) < 0.7, generator.random(25) < 0.7
    expected = stats.logrank(
        stats.CensoredData.right_censored(a, ~a_solved),
        stats.CensoredData.right_censored(b, ~b_solved),
    )
    assert log_rank(a, a_solved, b, b_solved) == pytest.approx(
        (expected.statistic, expected.pvalue)
    )


def test_log_rank_without_a_success():
    runs = np.full(5, 9), np.zeros(5, bool)
    assert log_rank(*runs, *runs) == (0, 1)


def test_holm_by_hand():
    adjusted = holm([0.04, None, 0.01, 0.03, 0.6, 0.005])
    assert adjusted == pytest.approx([0.09, None, 0.04, 0.09, 0.6, 0.025])
    assert holm([0.7, 0.8]) == [1, 1]


def test_midranks():
    values = np.random.default_rng(0).integers(0, 9, 40)
    assert midranks(values).tolist() == stats.rankdata(values).tolist()


@pytest.mark.parametrize("runs", [100, 1234])
def test_bootstrap_of_a_ratio(runs):
    lengths = np.random.default_rng(runs).exponential(1000, runs)
    spent, solved = np.minimum(lengths, 1000), lengths < 1000
    low, high = stats.bootstrap(
        (spent, solved),
        lambda x, y, axis: x.sum(axis) / y.sum(axis),
        paired=True,
        method="percentile",
        n_resamples=4000,
        random_state=np.random.default_rng(0),
    ).confidence_interval
    interval = percentile_interval(resampled_ratios(spent, solved))
    assert interval == pytest.approx((low, high), abs=(high - low) / 10)


def test_the_interval_of_the_expected_running_time_covers_the_true_one():
    covered = []
    for lengths in np.random.default_rng(0).exponential(1000, (500, 100)):
        low, high = percentile_interval(resampled_ratios(np.minimum(lengths, 700), lengths < 700))
        covered.append(low < 1000 < high)
    assert 0.92 < np.mean(covered) < 0.98


@pytest.mark.parametrize("degrees", [4, 6, 34, 1000])
def test_students_quantile(degrees):
    assert t_975(degrees) == pytest.approx(stats.t.ppf(0.975, degrees), rel=0.003)


@pytest.mark.parametrize("count", [5, 7, 35])
def test_the_interval_of_a_mean_covers_with_few_values(count):
    intervals = map(mean_interval, np.random.default_rng(0).normal(3, 2, (1000, count)))
    assert 0.93 < np.mean([low < 3 < high for low, high in intervals]) < 0.97
