import numpy as np
import pytest
from scipy import stats

from algorithms.operators.mutation import heavy_tailed_mutation, standard_mutation
from algorithms.run.random_stream import new_random_stream

DRAWS = 3000


def chance_of_each_subset(n, rate):
    """Of subsets 1 to 2^n - 1, for independent flips given that there is one."""
    chance, flips = min(rate / n, 0.5), np.bitwise_count(np.arange(1, 2**n)).astype(int)
    return chance**flips * (1 - chance) ** (n - flips) / (1 - (1 - chance) ** n)


def assert_distributed_as(mutation, expected):
    random = new_random_stream()
    codes = [sum(1 << mutation.elements[: mutation.draw(random)]) for _ in range(DRAWS)]
    empty, *counts = np.bincount(codes, minlength=len(expected) + 1)
    assert empty == 0
    assert stats.chisquare(counts, DRAWS * expected).pvalue > 1e-4


@pytest.mark.parametrize(("n", "rate"), [(2, 1), (4, 1), (4, 0.5), (5, 2), (3, 100)])
def test_standard_mutation(n, rate):
    assert_distributed_as(standard_mutation(n, rate), chance_of_each_subset(n, rate))


@pytest.mark.parametrize("exponent", [1.5, 3])
def test_heavy_tailed_mutation(exponent):
    by_rate = [chance_of_each_subset(6, rate) for rate in (1, 2, 3)]
    expected = np.average(by_rate, axis=0, weights=np.array([1, 2, 3.0]) ** -exponent)
    assert_distributed_as(heavy_tailed_mutation(6, exponent), expected)


@pytest.mark.parametrize("mutation", [standard_mutation(1, 1), heavy_tailed_mutation(1, 1.5)])
def test_a_lone_element_always_flips(mutation):
    random = new_random_stream()
    assert {mutation.draw(random) for _ in range(50)} == {1}
