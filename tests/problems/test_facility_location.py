import math

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

from algorithms.contract.kernel_checks import check_kernel
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.data.facilities import Facilities
from problems.data.from_python.instances import instance_from
from problems.data.points import METRICS
from problems.errors import InputError
from problems.facility_location import FacilityLocation
from problems.sources.generators.random_facilities import random_facilities, random_points
from runner import solve
from tests.problems.kernel_walk import all_subsets


def built(**given):
    return FacilityLocation(instance_from(given, Facilities, None).data)


def great_circles(one, other):
    (north, east), (norths, easts) = np.radians(one.T[:, :, None]), np.radians(other.T)
    half = np.sin((north - norths) / 2) ** 2
    half = half + np.cos(north) * np.cos(norths) * np.sin((east - easts) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(half))


def case(kind):
    """The data, and the matrix that it stands for."""
    rng = np.random.default_rng(3)
    given = {"opening": rng.integers(-2, 20, 6), "demands": rng.integers(0, 4, 9)}
    if kind in METRICS:
        points, sites = rng.uniform(-80, 80, (9, 2)), rng.uniform(-80, 80, (6, 2))
        matrix = great_circles(points, sites) if kind == "haversine" else cdist(points, sites, kind)
        given |= {"points": points, "sites": sites, "metric": kind}
        return given, matrix * given["demands"][:, None]
    costs = rng.integers(-20, 40, (9, 6)) / {"whole": 1, "decimal": 100, "real": math.pi}[kind]
    is_barred = rng.random(costs.shape) < 0.3
    matrix = np.where(is_barred, np.inf, costs * given["demands"][:, None])
    return given | {"costs": np.where(is_barred, np.inf, costs)}, matrix


def total(given, matrix, subset):
    return given["opening"] @ subset + matrix[:, subset].min(1, initial=np.inf).sum()


KINDS = ["whole", "decimal", "real", *METRICS]


@pytest.mark.parametrize("kind", KINDS)
def test_every_subset_has_its_cost_or_a_strict_penalty(kind):
    given, matrix = case(kind)
    problem = built(**given)
    for subset in all_subsets(6):
        expected, utility = total(given, matrix, subset), problem.utility(subset)
        assert type(utility) is (int if kind in ("whole", "decimal") else float)
        assert problem.feasible(subset) == (expected < np.inf)
        assert problem.feasible(subset) == (utility <= problem.utility_ceiling)
        if expected < np.inf:
            assert problem.objective(subset) == pytest.approx(expected)
            assert problem.target(problem.objective(subset)) == utility


@pytest.mark.parametrize("kind", KINDS)
def test_the_kernel_follows_the_utility(kind):
    check_kernel(built(**case(kind)[0]), scans=False)


@pytest.mark.parametrize("kind", ["decimal", "real", "cosine"])
@pytest.mark.parametrize("include", [[], [1, 4]])
def test_fixed_sites_leave_a_smaller_instance(kind, include):
    problem = built(**case(kind)[0])
    space = space_of(Constraints(include=include, exclude=[2]), 6)
    ((form, offset, *_),) = problem.restrictions(space)
    assert form.n == space.n
    check_kernel(form, scans=False)
    for subset in all_subsets(form.n):
        assert form.feasible(subset) == problem.feasible(whole := space.whole(subset))
        if form.feasible(subset):
            assert form.objective(subset) + offset == pytest.approx(problem.utility(whole))


def test_excluding_a_clients_only_site_is_seen_to_be_infeasible():
    problem = built(costs=[[1, np.inf], [2, 3]])
    assert problem.implied(space_of(Constraints(exclude=[0]), 2)) is None
    assert problem.implied(space_of(Constraints(exclude=[1]), 2))


@pytest.mark.slow
@pytest.mark.parametrize("limits", [{}, {"size": 4}, {"include": [1], "exclude": [2]}])
def test_highs_proves_the_optimum(limits):
    given, matrix = case("decimal")
    allowed = filter(Constraints(**limits).allows, all_subsets(6))
    found = solve("facility_location", given, algorithm="highs", time=60, **limits)
    assert found.objective == pytest.approx(min(total(given, matrix, each) for each in allowed))
    assert found.ended_by == "proof"


def test_only_whole_costs_have_a_model():
    whole = built(**case("whole")[0])
    assert whole.model_size() == len(whole.linear_model().values)
    assert built(**case("real")[0]).model_size() == math.inf


def test_costs_whose_penalty_overflows_become_floats():
    assert not built(costs=np.full((2000, 1), 2 * 10**12)).facilities.is_whole


def test_labelled_numbers_are_aligned():
    costs = pd.DataFrame([[1, 5], [7, 2]], index=["p", "q"], columns=["a", "b"])
    given = {"costs": costs, "opening": {"b": 20, "a": 10}, "demands": pd.Series({"q": 3, "p": 1})}
    instance = instance_from(given, Facilities, None)
    assert instance.labels == ["a", "b"]
    assert instance.data.costs.tolist() == [[1, 5], [21, 6]]
    assert instance.data.opening.tolist() == [10, 20]


def test_the_sites_columns_are_aligned_with_the_points():
    points, sites = pd.DataFrame({"x": [0], "y": [4]}), pd.DataFrame({"y": [4], "x": [3]})
    assert built(points=points, sites=sites).utility(np.array([True])) == 3


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ([[1, 2]], "may be costs or points"),
        ({"cost": [[1]]}, "Did you mean 'costs'"),
        ({"costs": [[1]], "points": [[1]]}, "either costs or points"),
        ({"costs": [[1]], "metric": "cosine"}, "metric goes with points"),
        ({"costs": [1, 2]}, r"costs has the shape \(2,\)"),
        ({"costs": [[1, 2], [3]]}, "rows of one length"),
        ({"costs": [[1, np.nan]]}, r"costs\[0\]\[1\] is nan"),
        ({"costs": [[1, 2]], "opening": [1, 2, 3]}, "one for each site: 2 in all"),
        ({"costs": [[1, 2]], "opening": np.inf}, "opening cost is infinite"),
        ({"costs": [[1, 2]], "opening": {1: 5}}, "opening lacks 0"),
        ({"costs": [[1, 2]], "demands": [-1]}, "none is negative"),
        ({"costs": [[2**53 + 2, 2**53 + 3]]}, "Use a larger unit"),
        ({"costs": [[1e29]]}, "too large"),
        ({"points": [[1, 2]], "sites": [[1, 2, 3]]}, "the sites 3 coordinates"),
    ],
)
def test_mistakes_are_refused_by_name(given, words):
    with pytest.raises(InputError, match=words):
        instance_from(given, Facilities, None)


def test_the_generators_follow_their_parameters():
    data = random_facilities(n=30, clients=20, opening=100).data
    assert data.costs.shape == (20, 30)
    assert 1000 <= data.costs.min() < data.costs.max() <= 2000
    assert 100 <= data.opening.min() < data.opening.max() <= 200
    assert random_points(n=7, dimensions=3).data.costs.sites.coordinates.shape == (7, 3)
