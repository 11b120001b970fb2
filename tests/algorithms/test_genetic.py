import numpy as np
import pytest
from scipy import stats

from algorithms.genetic import Genetic
from problems.errors import InputError
from tests.algorithms.evaluated import evaluated, rugged, size

N = 200
ONE_FLIP = 0.0011
"""A rate at which a second flip is very rare."""


def unexplained(child, members):
    """For each pair of members, the child's elements that come from neither."""
    differs = (members ^ child).astype(int)
    return differs @ differs.T


def test_each_generation_descends_from_the_last_and_its_elite():
    utility = rugged(N)
    subsets = evaluated(Genetic(6, rate=ONE_FLIP), utility, N, 6 + 5 * 40)
    members = subsets[:6]
    for children in subsets[6:].reshape(-1, 5, N):
        assert all(unexplained(child, members).min() <= 1 for child in children)
        members = np.vstack([min(members[::-1], key=utility), children])


@pytest.mark.parametrize("tournament", [1, 2, 3])
def test_parents_win_tournaments_and_give_half_each(tournament):
    weights = np.random.default_rng(0).random(N)
    wins, shares = np.zeros(5), []
    for seed in range(60):
        subsets = evaluated(Genetic(5, tournament, ONE_FLIP), weights.dot, N, 9, seed)
        members = np.array(sorted(subsets[:5], key=weights.dot))
        for child in subsets[5:]:
            misses = unexplained(child, members)
            if misses.diagonal().min() <= 1:
                wins[misses.diagonal().argmin()] += 2
                continue
            mother, father = divmod(misses.argmin(), 5)
            wins[[mother, father]] += 1
            shares.append(size(child ^ members[mother]) / size(members[father] ^ members[mother]))
    chances = -np.diff(np.linspace(1, 0, 6) ** tournament)
    assert stats.chisquare(wins, chances * wins.sum()).pvalue > 1e-4
    assert np.mean(shares) == pytest.approx(0.5, abs=0.02)
    assert np.std(shares) == pytest.approx(0.05, abs=0.015)


def test_the_best_member_is_never_lost():
    """With two members and no selection, nothing else would keep the search near its best."""
    subsets = evaluated(Genetic(2, tournament=1), size, 40, 1000)
    assert subsets[-200:].sum(axis=1).mean() < 6


@pytest.mark.parametrize("change", [lambda u: u + 2**60, lambda u: u / 64])
def test_only_the_order_of_utilities_matters(change):
    utility = rugged(20)
    changed = evaluated(Genetic(8), lambda subset: change(utility(subset)), 20, 200)
    assert np.array_equal(changed, evaluated(Genetic(8), utility, 20, 200))


def test_refuses_impossible_parameters():
    with pytest.raises(InputError, match="population"):
        Genetic(population=1)
    with pytest.raises(InputError, match="tournament"):
        Genetic(population=4, tournament=5)
    with pytest.raises(InputError, match="at most 1,717"):
        Genetic(population=10**6).searcher(10**7)
