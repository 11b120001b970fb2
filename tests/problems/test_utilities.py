"""The paper's four utilities, against their definitions and against brute force."""

from itertools import combinations, product

import numpy as np
import pytest

from algorithms.compset import Compset
from algorithms.run.engine import Engine
from algorithms.tabu import TabuSearch
from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items
from problems.errors import InputError
from problems.independent_set import IndependentSet
from problems.knapsack import Knapsack
from problems.max_clique import MaxClique
from problems.sat import Sat
from problems.vertex_cover import VertexCover
from tests.everything import PROBLEM_NAMES, QUICK_PROBLEMS, sample

N = 6
EDGES = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]
GRAPH = Graph.from_edges(N, [*EDGES, (1, 0)])
ITEMS = Items(np.array([5, 4, 3]), np.array([[2, 3, 1], [4, 1, 2]]), np.array([4, 5]), 10)


def subsets(n):
    return map(np.array, product([False, True], repeat=n))


def test_graph_utilities_follow_the_paper():
    for subset in subsets(N):
        size = subset.sum()
        pairs = list(combinations(subset.nonzero()[0], 2))
        missing = sum(pair not in EDGES for pair in pairs)
        inside = len(pairs) - missing
        uncovered = sum(not subset[u] and not subset[v] for u, v in EDGES)
        assert MaxClique(GRAPH).utility(subset) == N - size + (missing and N + missing)
        assert IndependentSet(GRAPH).utility(subset) == N - size + (inside and N + inside)
        assert VertexCover(GRAPH).utility(subset) == size + (uncovered and N + uncovered)
        assert MaxClique(GRAPH, "graded").utility(subset) == N - size + 2 * missing
        assert VertexCover(GRAPH, "graded").utility(subset) == size + 2 * uncovered
        assert MaxClique(GRAPH).feasible(subset) == (missing == 0)
        assert VertexCover(GRAPH).feasible(subset) == (uncovered == 0)


def test_a_cover_of_the_complement_is_a_clique_turned_inside_out():
    for subset in subsets(N):
        assert VertexCover(GRAPH.complement()).utility(~subset) == MaxClique(GRAPH).utility(subset)


def test_sat_counts_false_clauses():
    clauses = [[1, -2], [2, 2, 3], [], [1, -1], [-3]]
    problem = Sat(Formula.from_clauses(4, clauses))
    for subset in subsets(4):
        false = [c for c in clauses if not any(subset[abs(x) - 1] == (x > 0) for x in c)]
        assert problem.utility(subset) == len(false)


@pytest.mark.parametrize(
    ("chosen", "count", "graded", "profit"),
    [
        ([0, 0, 0], 0, 0, 0),
        ([0, 1, 1], -7, -7, 0.7),
        ([1, 0, 1], 1, 1, 0.8),
        ([1, 1, 1], 2, 4, 1.2),
    ],
)
def test_knapsack_by_hand(chosen, count, graded, profit):
    subset = np.array(chosen, bool)
    assert Knapsack(ITEMS).utility(subset) == count
    assert Knapsack(ITEMS, "graded").utility(subset) == graded
    assert Knapsack(ITEMS).objective(subset) == profit
    assert Knapsack(ITEMS).feasible(subset) == (count <= 0)


def test_a_decimal_optimum_is_an_exact_target():
    assert Knapsack(ITEMS).target(8706.1) == -87061


def test_an_unknown_penalty_names_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'graded'"):
        Knapsack(ITEMS, "gradual")


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=[pytest.mark.slow] * (n not in QUICK_PROBLEMS)) for n in PROBLEM_NAMES],
)
def test_a_search_reaches_the_brute_force_optimum(name):
    problem = sample(name)
    lowest = min(subsets(problem.n), key=problem.utility)
    outcome = Engine(problem, Compset(TabuSearch()), "fair", 200_000).run(0)
    assert outcome.best_utility == problem.utility(lowest)
    assert problem.feasible(outcome.best_subset)
