"""The statistics against SciPy, and those across instances against scikit-posthocs."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from runner import analysis
from runner.analysis.statistics.intervals import outer_interval, proportion_interval, ratio_draws
from runner.analysis.statistics.significance import holm, lead, log_rank, rank_sum, signed_rank
from tests.runner.analysis.made_up import cell, runs


@pytest.mark.parametrize(("successes", "count"), [(0, 1), (1, 1), (0, 100), (37, 100), (100, 100)])
def test_the_interval_of_a_proportion(successes, count):
    expected = stats.binomtest(successes, count).proportion_ci(method="exact")
    assert proportion_interval(successes, count) == pytest.approx(tuple(expected))


@pytest.mark.parametrize(("successes", "count"), [(0, 10), (7, 20), (100, 100), (900, 3000)])
def test_gaffkes_bound_is_clopper_and_pearsons_for_a_proportion(successes, count):
    solved = np.random.default_rng(0).permutation(count) < successes
    low, high = proportion_interval(successes, count)
    found = outer_interval(*ratio_draws(solved, np.ones(count), (0, 1), (1, 1)))
    assert found == pytest.approx((low, high), abs=(high - low) / 8)


@pytest.mark.parametrize("count", [1, 4, 20, 25, 26, 300])
def test_rank_sum_without_ties(count):
    a, b = np.random.default_rng(count).permutation(2 * count).reshape(2, -1)
    expected = stats.mannwhitneyu(b, a, method="exact" if count <= 25 else "asymptotic")
    assert rank_sum(a, b).p == pytest.approx(expected.pvalue)
    assert (1 + lead(a, b)) / 2 == pytest.approx(expected.statistic / count**2)


@pytest.mark.parametrize("seed", range(8))
def test_rank_sum_with_ties_equals_all_permutations(seed):
    a, b = np.random.default_rng(seed).integers(0, [[3], [5]], (2, 6))
    ranks = stats.rankdata([a, b]).reshape(2, -1)
    expected = stats.permutation_test(ranks, lambda x, y, axis: x.sum(axis), n_resamples=np.inf)
    test = rank_sum(a, b)
    assert test.p == pytest.approx(expected.pvalue)
    normal = stats.mannwhitneyu(
        b, a, alternative="greater", use_continuity=False, method="asymptotic"
    )
    assert test.z == pytest.approx(stats.norm.isf(normal.pvalue))


@pytest.mark.parametrize("solved", [False, True])
def test_log_rank_of_runs_that_tell_nothing(solved):
    side = np.full(5, 9), np.full(5, solved)
    assert log_rank(*side, *side) == (0, 1)


def test_holm_by_hand():
    adjusted = holm([0.04, None, 0.01, 0.03, 0.6, 0.005])
    assert adjusted == pytest.approx([0.09, None, 0.04, 0.09, 0.6, 0.025])
    assert holm([0.7, 0.8]) == [1, 1]


def test_friedman_and_its_post_hoc_tests_against_an_independent_library():
    import scikit_posthocs

    generator = np.random.default_rng(1)
    lengths = generator.permutation(400)[:48].reshape(12, 4) + np.array([1, 90, 200, 500])
    table = runs(
        *(
            cell([lengths[i, j]], instance=f"g{i}", algorithm="abcd"[j])
            for i, j in np.ndindex(12, 4)
        )
    )
    ranks = analysis.rank(table).sort_by("algorithm").to_pydict()
    # Durbin's test of complete blocks is Friedman's.
    p, statistic, _ = scikit_posthocs.test_durbin(lengths)
    assert (ranks["friedman_statistic"][0], ranks["friedman_p"][0]) == pytest.approx((statistic, p))
    assert ranks["mean_rank"] == pytest.approx(stats.rankdata(lengths, axis=1).mean(axis=0))

    scores = generator.normal([0, 0.5, 1, 3], 1, (12, 4)).T
    expected = scikit_posthocs.posthoc_wilcoxon(scores, p_adjust="holm").to_numpy()
    found = holm([signed_rank(a, b).p_two_sided for a, b in combinations(scores, 2)])
    assert found == pytest.approx(expected[np.triu_indices(4, 1)])


def test_rank_tests_are_wilcoxons_on_the_chances_of_winning():
    from statsmodels.stats.multitest import multipletests

    means = np.array([300, 400, 900])[:, None]
    lengths = np.minimum(1 + np.random.default_rng(2).exponential(means, (7, 3, 15)), 1000).astype(
        int
    )
    table = runs(
        *(cell(lengths[i, j], instance=f"g{i}", algorithm=str(j)) for i, j in np.ndindex(7, 3))
    )
    tests = analysis.rank_tests(table).to_pylist()
    expected = []
    for test in tests:
        ours, theirs = (lengths[:, int(test[side])] for side in ("algorithm", "baseline"))
        won = stats.mannwhitneyu(theirs, ours, axis=1).statistic - 15**2 / 2
        expected.append(stats.wilcoxon(won, method=stats.PermutationMethod()).pvalue)
    assert [test["p"] for test in tests] == pytest.approx(expected)
    assert [test["p_holm"] for test in tests] == pytest.approx(
        multipletests(expected, method="holm")[1]
    )
