import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from problems.data.from_python.set_systems import set_system_instance
from problems.errors import InputError
from problems.set_cover import SetCover
from problems.set_partition import SetPartition
from problems.sources.generators.planted_partition import planted_partition
from problems.sources.generators.random_cover import random_cover
from runner import solve
from tests.problems.kernel_walk import (
    all_subsets,
    assert_kernel_follows_oracle,
    assert_only_optima_reach_the_target,
)


def set_system_from(value):
    return set_system_instance(value).data


def random_sets(seed, unit):
    """Empty and free columns occur, and so do instances without a partition."""
    random = np.random.default_rng(seed)
    sets = [set(random.integers(4, size=random.integers(4)).tolist()) for _ in range(6)]
    return [*sets, {0}], [unit * cost for cost in random.integers(0, 30, 7).tolist()]


@pytest.mark.parametrize("problem_class", [SetCover, SetPartition])
@pytest.mark.parametrize("unit", [1, 2**45])
def test_utility_and_kernel_agree_with_python_sets(problem_class, unit):
    for seed in range(8):
        sets, costs = random_sets(seed, unit)
        problem = problem_class(set_system_from({"sets": sets, "costs": costs}))
        rows, feasible_costs = sorted(set().union(*sets)), []
        for subset in all_subsets(7):
            chosen = np.flatnonzero(subset)
            covered = sorted(row for column in chosen for row in sets[column])
            feasible = (covered if problem_class is SetPartition else sorted(set(covered))) == rows
            assert problem.feasible(subset) == feasible
            feasible_costs += [sum(costs[column] for column in chosen)] * feasible
        if feasible_costs:
            assert_only_optima_reach_the_target(problem, min(feasible_costs))
        assert_kernel_follows_oracle(problem, steps=10)


def test_every_local_minimum_is_a_cover():
    problem = SetCover(random_cover(n=7, rows=8, density=0.3).data)
    for subset in all_subsets(7):
        lowest = min(problem.utility(subset ^ flip) for flip in np.eye(7, dtype=bool))
        assert problem.feasible(subset) or lowest < problem.utility(subset)


def test_every_partition_beats_every_other_subset():
    sets = {"sets": ["ab", "bc", "ac", "a", "abc"], "costs": [1, 1, 1, 50, 900]}
    problem = SetPartition(set_system_from(sets))
    ranked = sorted(all_subsets(5), key=problem.utility)
    assert [problem.utility(subset) for subset in ranked if problem.feasible(subset)] == [51, 900]
    assert all(map(problem.feasible, ranked[:2]))


@pytest.mark.parametrize("most_coverings", [1, np.inf])
@pytest.mark.parametrize(("n", "rows"), [(1, 1), (9, 9), (60, 15)])
def test_planted_optimum_is_what_a_mip_solver_finds(most_coverings, n, rows):
    instance = planted_partition(n=n, rows=rows, seed=n)
    matrix = np.column_stack([instance.data.coverage(one) for one in np.eye(n, dtype=bool)])
    once = LinearConstraint(matrix, 1, most_coverings)
    result = milp(instance.data.costs, constraints=once, integrality=1, bounds=(0, 1))
    assert round(result.fun) == instance.optimum


@pytest.mark.parametrize("problem_class", [SetCover, SetPartition])
def test_costs_that_could_overflow_are_refused(problem_class):
    with pytest.raises(InputError, match="Scale them down"):
        problem_class(set_system_from({"sets": ["a", "b"], "costs": [2**62, 2**62]}))


@pytest.mark.parametrize("value", [5, [], {"sets": ["a"], "costs": [-0.5]}, {"costs": [1]}])
def test_bad_python_sets_show_the_form(value):
    with pytest.raises(InputError, match="Give a list or a dict of sets"):
        set_system_from(value)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "file", "optimum", "highest"),
    [
        ("set_cover", "scp/scp41.txt", 429, 450),
        ("set_partition", "spp/sppnw41.txt", 11307, 11307),
        ("max_sat", "wcnf/auctions_wt-cat_sched_60_70_0003.txt.wcnf", 61169, 61169),
    ],
)
def test_solve_comes_close_to_published_optima(shared, problem, file, optimum, highest):
    found = solve(problem, shared / "formats" / file, budget=5e7, algorithm="compset_ts")
    assert found.feasible
    assert optimum <= found.objective <= highest
