import numpy as np
import pytest

from algorithms.run.engine import Engine
from algorithms.tabu import TabuSearch
from problems.data.from_python.formulas import weighted_instance
from problems.errors import InputError
from problems.max_sat import MaxSat
from problems.sources.generators.random_max_sat import random_max_sat
from tests.problems.kernel_walk import (
    all_subsets,
    assert_kernel_follows_oracle,
    assert_only_optima_reach_the_target,
)


def build(penalty="tight", **clauses):
    return MaxSat(weighted_instance(clauses).data, penalty)


def random_clauses(seed, unit):
    """Repeated literals, tautologies, empty soft clauses and weights of 0 all occur."""
    random = np.random.default_rng(seed)

    def clause(least):
        return random.choice(
            [-5, -4, -3, -2, -1, 1, 2, 3, 4, 5], random.integers(least, 4)
        ).tolist()

    weights = [unit * int(weight) + int(weight) % 2 for weight in random.integers(0, 9, 7)]
    hard = [clause(2) for _ in range(5)]
    return {"hard": hard, "soft": [clause(0) for _ in weights], "weights": weights}


def holds(clause, subset):
    return any(subset[abs(literal) - 1] == (literal > 0) for literal in clause)


@pytest.mark.parametrize("penalty", ["tight", "strict"])
@pytest.mark.parametrize("unit", [1, 2**40, 2**57])
def test_utility_and_kernel_agree_with_python_integers(penalty, unit):
    for seed in range(8):
        clauses = random_clauses(seed, unit)
        problem = build(penalty, **clauses)
        soft = list(zip(clauses["soft"], clauses["weights"], strict=True))
        costs = [
            sum(weight for clause, weight in soft if not holds(clause, subset))
            for subset in all_subsets(problem.n)
            if all(holds(clause, subset) for clause in clauses["hard"])
        ]
        if costs:
            assert_only_optima_reach_the_target(problem, min(costs))
        assert_kernel_follows_oracle(problem, steps=6)


def test_a_conflict_between_two_bids_costs_one_more_than_the_cheaper():
    problem = build(hard=[[-1, -2]], soft=[[1], [2], [3]], weights=[10, 7, 100])
    assert problem.utility(np.array([True, True, True])) == 8


def test_strict_penalty_puts_every_feasible_subset_first():
    problem = MaxSat(random_max_sat(n=7, hard=9).data, "strict")
    ranked = [problem.feasible(s) for s in sorted(all_subsets(7), key=problem.utility)]
    assert ranked[0] and not ranked[-1] and ranked == sorted(ranked, reverse=True)


@pytest.mark.slow
def test_weights_that_fill_63_bits_are_told_apart_by_one_when_compiled():
    weights = [2**62 - 3, 2**62 - 2]
    problem = build(hard=[[-1, -2], [1, 2]], soft=[[1], [2]], weights=weights)
    outcome = Engine(problem, TabuSearch(), "fair", budget=200).run(0)
    assert (outcome.best_utility, outcome.best_subset.tolist()) == (2**62 - 3, [False, True])


def test_a_sum_beyond_63_bits_is_refused():
    with pytest.raises(InputError, match="add up to 18,446,744,073,709,551,616"):
        build(soft=[[1]] * 4, weights=[2**62] * 4)


@pytest.mark.parametrize(
    "clauses",
    [{"soft": [[0]]}, {"soft": [[1.5]]}, {"soft": [[1]], "weights": [-1]}, {"clauses": [[1]]}, {}],
)
def test_bad_python_clauses_show_the_form(clauses):
    with pytest.raises(InputError, match="Give a dict such as"):
        build(**clauses)


def test_unknown_penalty_is_refused():
    with pytest.raises(InputError, match="Did you mean 'strict'"):
        build("strikt", soft=[[1]])
