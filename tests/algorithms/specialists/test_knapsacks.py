import numpy as np
import pytest
from scipy.optimize import linprog

from algorithms.contract import check
from algorithms.run.engine import Engine
from algorithms.specialist import skip_reason
from algorithms.specialists.knapsack_dp import KnapsackProgramme
from algorithms.specialists.knapsack_tabu import KnapsackTabu
from problems.data.items import Items
from problems.knapsack import Knapsack


def knapsack(profits, weights, capacities):
    return Knapsack(Items(*(np.array(a, np.int64) for a in (profits, weights, capacities))))


def small(seed, knapsacks, largest):
    """With zeros, ties, items that never fit, and knapsacks that hold nothing or everything."""
    random = np.random.default_rng(seed)
    n = random.integers(2, 13)
    weights = random.integers(0, largest, (knapsacks, n))
    profits = random.integers(0, largest, n) if seed % 2 else weights.max(axis=0) + seed % 3
    share = random.choice([0, 0.2, 0.4, 0.5, 0.7, 1.1], knapsacks, p=[0.05, *[0.225] * 4, 0.05])
    return knapsack(profits, weights, weights.sum(axis=1) * share)


def correlated(seed, n, knapsacks):
    random = np.random.default_rng(seed)
    weights = random.integers(1, 1000, (knapsacks, n))
    profits = weights.mean(axis=0) + random.integers(90, 110, n)
    return knapsack(profits, weights, weights.sum(axis=1) // 3)


def brute_force(problem):
    subsets = np.arange(2**problem.n)[:, None] >> np.arange(problem.n) & 1
    fits = (subsets @ problem.items.weights.T <= problem.items.capacities).all(axis=1)
    return -int((subsets @ problem.items.profits)[fits].max())


def by_table(problem):
    profits = np.zeros(problem.items.capacities[0] + 1, np.int64)
    for profit, weight in zip(problem.items.profits, problem.items.weights[0], strict=True):
        profits[weight:] = np.maximum(profits[weight:], profits[:-weight] + profit)
    return -profits[-1]


def solve(problem, algorithm, budget, **options):
    outcome = Engine(problem, algorithm, "fair", budget, **options).run(0)
    assert outcome.best_utility == problem.utility(outcome.best_subset)
    return outcome


@pytest.mark.parametrize("largest", [4, 1000, 2**56])
def test_the_programme_proves_the_optimum(largest):
    for seed in range(100):
        problem = small(seed, 1, largest)
        outcome = solve(problem, KnapsackProgramme(), 10**6, allow_compiling=largest < 2**31)
        assert outcome.best_utility == outcome.bound == brute_force(problem)


@pytest.mark.parametrize("seed", range(8))
def test_the_programme_finds_its_way_back_through_many_stages(seed):
    problem = correlated(seed, 400, 1)
    items = problem.items
    problem = knapsack(items.weights[0] + 100, items.weights, items.capacities)
    outcome = solve(problem, KnapsackProgramme(), 10**9)
    assert outcome.best_utility == outcome.bound == by_table(problem)


@pytest.mark.parametrize("states", [2, 16])
def test_thinned_lists_prove_nothing_false(states):
    problems = [correlated(seed, 150, 1) for seed in range(20)]
    outcomes = [solve(problem, KnapsackProgramme(states), 20_000) for problem in problems]
    for problem, outcome in zip(problems, outcomes, strict=True):
        optimum = by_table(problem)
        assert outcome.bound in (None, optimum)
        assert outcome.best_utility <= 0.99 * optimum
    assert any(outcome.bound is None for outcome in outcomes)


def test_the_programme_declines_several_knapsacks():
    assert (
        skip_reason(KnapsackProgramme(), correlated(0, 5, 2)) == "it takes one knapsack, and not 2"
    )


@pytest.mark.parametrize(("knapsacks", "largest"), [(2, 1000), (3, 4), (6, 1000), (3, 2**56)])
def test_tabu_reaches_the_optimum_and_its_bound_holds(knapsacks, largest):
    compiles = largest < 2**31
    for seed in range(100 if compiles else 10):
        problem = small(seed, knapsacks, largest)
        outcome = solve(
            problem, KnapsackTabu(), 5000 if compiles else 150, allow_compiling=compiles
        )
        assert outcome.bound <= outcome.best_utility == brute_force(problem)


@pytest.mark.parametrize("knapsacks", [2, 4, 8])
def test_tabu_s_bound_is_that_of_the_linear_programme(knapsacks):
    for seed in range(5):
        problem = correlated(seed, 200, knapsacks)
        items = problem.items
        optimum = linprog(-items.profits, items.weights, items.capacities, bounds=(0, 1)).fun
        assert solve(problem, KnapsackTabu(), 300).bound == np.ceil(optimum - 1e-6)


@pytest.mark.parametrize("algorithm", [KnapsackProgramme(), KnapsackTabu()])
@pytest.mark.parametrize(("profit", "weight", "best"), [(5, 3, 5), (5, 4, 0), (0, 1, 0), (5, 0, 5)])
def test_a_single_item_is_settled_with_a_proof(algorithm, profit, weight, best):
    outcome = solve(knapsack([profit], [[weight]], [3]), algorithm, 50, allow_compiling=False)
    assert (outcome.best_utility, outcome.ended_by) == (-best, "proof")


def test_tabu_starts_no_worse_than_greedy():
    problem = correlated(0, 2000, 5)
    items, greedy = problem.items, np.zeros(2000, bool)
    for item in np.argsort((1 / items.capacities) @ items.weights / items.profits):
        greedy[item] = True
        greedy[item] = problem.feasible(greedy)
    assert solve(problem, KnapsackTabu(), 60).best_utility <= problem.utility(greedy)


@pytest.mark.parametrize(
    ("algorithm", "knapsacks"), [(KnapsackProgramme(4), 1), (KnapsackTabu(patience=20), 3)]
)
def test_runs_replay_exactly_compiled_or_not(algorithm, knapsacks):
    check(correlated(1, 80, knapsacks), algorithm)
