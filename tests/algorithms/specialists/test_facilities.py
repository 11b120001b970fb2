import numpy as np
import pytest
from scipy.spatial.distance import cdist

from algorithms.contract import check
from algorithms.run.engine import Engine
from algorithms.specialists.facilities.assignment import new_assignment
from algorithms.specialists.facilities.crossover import new_parent
from algorithms.specialists.facility_swaps import FacilitySwaps
from problems.constraints import Constraints
from problems.data.facilities import Facilities
from problems.data.from_python.instances import instance_from
from problems.facility_location import FacilityLocation
from runner import solve
from tests.problems.kernel_walk import all_subsets


def drawn(kind, n, seed=0):
    rng = np.random.default_rng(seed)
    points, costs = rng.random((n + 3, 2)), rng.integers(-9, 30, (n + 3, n))
    given = {
        "whole": {"costs": costs, "opening": rng.integers(-1, 25, n)},
        "tied": {"costs": costs % 3, "opening": 1},
        "sparse": {"costs": np.where(costs % 3 == 0, np.inf, costs / np.pi), "opening": 4},
        "points": {
            "points": points,
            "sites": points[:n],
            "demands": abs(costs[:, 0]),
            "opening": 2,
        },
    }[kind]
    return FacilityLocation(instance_from(given, Facilities, None).data)


def loaded(problem, subset, entries=10**6):
    assignment = new_assignment(problem.facilities, entries)
    assignment.is_open[:] = subset
    assignment.reload()
    return assignment


def flipped(subset, *sites):
    return subset ^ np.isin(np.arange(len(subset)), sites)


def slow(kind):
    return pytest.param(kind, marks=pytest.mark.slow)


KINDS = ["whole", "tied", "sparse", "points"]
LIMITS = [
    {},
    {"size": 1},
    {"size": 3},
    {"min_size": 6},
    {"max_size": 2},
    {"start": []},
    {"size": 2, "start": [0, 1]},
    {"include": [0], "exclude": [3]},
    {"include": [2, 5], "max_size": 3},
]


@pytest.mark.parametrize(("kind", "entries"), list(zip(KINDS, [0, 200, 999, 999], strict=True)))
def test_each_best_move_is_that_of_brute_force(kind, entries):
    """The walk closes most sites, so that the reaches of its crowded start become too short."""
    problem, rng = drawn(kind, 24), np.random.default_rng(1)
    assignment = loaded(problem, rng.random(24) < 0.8, entries)
    subset, had_remote = assignment.is_open, False
    for step in range(120):
        site, before = int(rng.integers(24)), problem.utility(subset)
        partners = [site] if subset[site] else [site, *np.flatnonzero(subset)]
        least = min(problem.utility(flipped(subset, site, each)) for each in partners)
        change, partner = assignment.best_move(site, (0, 24))
        assert before + change == pytest.approx(least)
        assert problem.utility(flipped(subset, site, partner)) == pytest.approx(least)
        assignment.move(site, partner if step < 80 else site)
        assert assignment.state.utility == pytest.approx(problem.utility(subset))
        had_remote |= assignment.catchments.state.remote_count > 0
    assert had_remote


@pytest.mark.parametrize("sizes", [(0, 60), (20, 20)])
def test_a_child_keeps_the_size_and_beats_its_parents_if_it_says_so(sizes):
    problem, rng, gains = drawn("points", 60), np.random.default_rng(2), 0
    for _ in range(10):
        one, other = (loaded(problem, rng.permutation(60) < 20) for _ in range(2))
        parent, child = new_parent(one.nearest), np.zeros(60, np.bool_)
        parent.keep(one.nearest, one.is_open)
        has_gained = parent.cross(other.nearest, other.is_open, sizes, child)
        better = min(problem.utility(one.is_open), problem.utility(other.is_open))
        assert problem.utility(child) < better if has_gained else problem.utility(child) == better
        assert sizes[0] <= child.sum() <= sizes[1]
        gains += has_gained
    assert gains


@pytest.mark.parametrize("kind", ["whole", *map(slow, KINDS[1:])])
@pytest.mark.parametrize("limits", LIMITS, ids=str)
def test_it_finds_the_optimum_of_brute_force(kind, limits):
    problem, constraints = drawn(kind, 8), Constraints(**limits)
    least = min(map(problem.utility, filter(constraints.allows, all_subsets(8))))
    engine = Engine(
        problem, FacilitySwaps(), "fair", 400, constraints=constraints, allow_compiling=False
    )
    outcome = engine.run(0)
    assert constraints.allows(outcome.best_subset)
    assert outcome.best_utility == pytest.approx(least)
    assert problem.utility(outcome.best_subset) == pytest.approx(least)


def test_the_first_move_is_the_start():
    start = Constraints(size=2, start=[1, 6])
    engine = Engine(
        drawn("whole", 8), FacilitySwaps(), "fair", 1, constraints=start, allow_compiling=False
    )
    assert np.flatnonzero(engine.run(0).best_subset).tolist() == [1, 6]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["sparse", "points"])
def test_it_keeps_the_contract_with_floats(kind):
    check(drawn(kind, 30), FacilitySwaps())


@pytest.mark.slow
def test_it_finds_the_medoids_of_separate_clusters():
    rng = np.random.default_rng(0)
    clusters = 100 * np.arange(30)[:, None, None] + rng.normal(size=(30, 20, 3))
    least = sum(cdist(each, each).sum(0).min() for each in clusters)
    given = {"points": clusters.reshape(-1, 3)}
    found = solve("facility_location", given, algorithm="facility_swaps", size=30, budget=20_000)
    assert found.objective == pytest.approx(least)
