import numpy as np
import pytest
from scipy import stats

from algorithms.evolution import Evolution
from algorithms.fast_evolution import FastEvolution
from problems.errors import InputError
from tests.algorithms.evaluated import evaluated, rugged, size

N = 30


def distances_from_parents(algorithm, utility):
    parent, *children = evaluated(algorithm, utility, N, 1000)
    for child in children:
        yield size(child ^ parent)
        if utility(child) <= utility(parent):
            parent = child


@pytest.mark.parametrize("utility", [rugged(N), lambda subset: 0], ids=["rugged", "flat"])
@pytest.mark.parametrize(
    ("algorithm", "weights"),
    [
        (Evolution(), {1: 1}),
        (Evolution(rate=3), {3: 1}),
        (FastEvolution(), {rate: rate**-1.5 for rate in range(1, N // 2 + 1)}),
    ],
)
def test_children_are_mutants_of_the_last_that_was_no_worse(algorithm, weights, utility):
    by_rate = [stats.binom.pmf(np.arange(1, N + 1), N, rate / N) for rate in weights]
    chances = np.average([p / p.sum() for p in by_rate], axis=0, weights=list(weights.values()))
    copies, *counts = np.bincount(list(distances_from_parents(algorithm, utility)), minlength=N + 1)
    observed, expected = (np.add.reduceat(x, [0, 1, 2, 3, 4]) for x in (counts, chances))
    assert copies == 0
    assert stats.chisquare(observed, expected * sum(counts)).pvalue > 1e-4


def test_refuses_impossible_parameters():
    with pytest.raises(InputError, match="rate"):
        Evolution(rate=0)
    with pytest.raises(InputError, match="exponent"):
        FastEvolution(exponent=1)
