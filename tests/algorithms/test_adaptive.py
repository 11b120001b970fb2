import itertools

import numpy as np
import pytest

from algorithms.adaptive import Adaptive
from algorithms.greedy import Frugal
from algorithms.operators.shares import new_shares
from algorithms.run.engine import Engine
from problems.constraints import Constraints
from problems.function import FunctionProblem
from tests.algorithms.evaluated import evaluated, rugged


def asked(algorithm, constraints, budget):
    utility, seen, announced = rugged(20), [], []
    problem = FunctionProblem(lambda subset: seen.append(subset.tolist()) or utility(subset), 20)
    problem.prefetch = lambda subsets: announced.extend(subset.tolist() for subset in subsets)
    Engine(problem, algorithm, "fair", budget, constraints=constraints).run(0)
    return seen, announced


@pytest.mark.parametrize("constraints", [None, Constraints(size=5), Constraints(max_size=5)])
def test_its_opening_is_frugal_with_the_same_batches(constraints):
    assert asked(Adaptive(), constraints, 2000) == asked(Frugal(), constraints, 2000)


@pytest.mark.parametrize(
    "constraints", [Constraints(size=5), Constraints(min_size=12, max_size=14, exclude=[3])]
)
def test_after_the_opening_it_keeps_the_constraints(constraints):
    seen, _ = asked(Adaptive(opening=0), constraints, 2500)
    assert len(seen) == 2500 and all(map(constraints.allows, seen))


def test_without_an_opening_it_matches_brute_force():
    utility = rugged(12)
    best = min(map(utility, np.array(list(itertools.product([False, True], repeat=12)))))
    for seed in range(5):
        assert utility(evaluated(Adaptive(opening=0), utility, 12, 1000, seed, best)[-1]) == best


def test_the_operator_that_gains_gets_most_evaluations_and_none_starves():
    shares, spent = new_shares(3), [0, 0, 0]
    shares.reset(10)
    for _ in range(3000):
        operator = shares.next()
        cost = [5, 10, 50][operator]
        shares.note(operator, operator == 1, cost)
        spent[operator] += cost
    assert spent[1] > 0.6 * sum(spent)
    assert min(spent) > 0.1 * sum(spent)
