import numpy as np
import pytest

from algorithms.greedy import Backward, Floating, Forward, Frugal
from algorithms.run.engine import Engine
from problems.constraints import Constraints
from problems.function import FunctionProblem
from tests.algorithms.scripted import rugged, watch

N = 8
EVERYONE = frozenset(range(N))


def textbook(utility, start, floats):
    """The subsets that it evaluates, in order."""
    seen, current, records = [start], start, {}

    def best_flip(elements):
        seen.extend(current ^ {element} for element in sorted(elements))
        return min(seen[-len(elements) :], key=utility)

    while current != EVERYONE - start:
        before, current = current, best_flip(EVERYONE - (current ^ start))
        records[len(current)] = min(utility(current), records.get(len(current), np.inf))
        spared = current - before
        while floats and len(current) > 2:
            smaller = best_flip(current - spared)
            if utility(smaller) >= records[len(smaller)]:
                break
            current, spared, records[len(smaller)] = smaller, set(), utility(smaller)
    return seen


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", [Forward, Backward, Floating])
def test_the_first_pass_is_the_textbooks(kind, seed):
    utility = rugged(N, 30, seed)
    expected = textbook(utility, EVERYONE if kind is Backward else frozenset(), kind is Floating)
    assert watch(kind(), utility, N, len(expected))[1] == expected


def test_patience_ends_the_pass():
    _, seen = watch(Forward(patience=2), len, N, 1 + 8 + 7 + 6)
    assert [len(subset) for subset in seen] == [0] + [1] * 8 + [2] * 7 + [1] * 6


@pytest.mark.parametrize(("algorithm", "budget"), [(Forward(), 500), (Frugal(), 2000)])
@pytest.mark.parametrize("constraints", [Constraints(size=5), Constraints(max_size=5)])
def test_the_best_5_of_100_under_a_linear_function(algorithm, budget, constraints):
    for seed in range(10):
        weights = np.random.default_rng(seed).random(100)
        problem = FunctionProblem(lambda subset, weights=weights: -weights @ subset, 100)
        found = Engine(problem, algorithm, "fair", budget, constraints=constraints).run(seed)
        assert set(np.flatnonzero(found.best_subset)) == set(np.argsort(weights)[-5:])
