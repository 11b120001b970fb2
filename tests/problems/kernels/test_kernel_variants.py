"""The kernels and integer widths that the contract suite's small samples don't reach."""

import numpy as np
import pytest

from algorithms.contract import check
from algorithms.contract.kernel_checks import check_kernel
from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from algorithms.tabu import TabuSearch
from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items
from problems.kernels.clause_scores import ClauseScores
from problems.kernels.conflicts import DenseConflicts, SparseConflicts
from problems.kernels.packed_assignment import PackedAssignment
from problems.knapsack import Knapsack
from problems.max_clique import MaxClique
from problems.sat import Sat
from problems.sources.generators.planted_clique import planted_clique
from problems.sources.generators.planted_sat import planted_sat
from problems.sources.generators.random_knapsack import random_knapsack
from problems.vertex_cover import VertexCover


def sparse_graph():
    return planted_clique(n=2100, p=0.002).data


def wide_knapsack():
    items = random_knapsack(n=35, m=33).data
    return Knapsack(
        Items(items.profits << 40, items.weights << 35, items.capacities << 35), "graded"
    )


VARIANTS = {
    "sparse cover": lambda: VertexCover(sparse_graph()),
    "sparse clique": lambda: MaxClique(sparse_graph()),
    "dense rows of two vectors": lambda: MaxClique(planted_clique(n=530, p=0.2).data),
    "graded cover": lambda: VertexCover(planted_clique(n=70, p=0.1).data, "graded"),
    "both halves of the assignment": lambda: Sat(planted_sat(n=256, clauses=700).data),
    "all that one shuffle reaches": lambda: Sat(planted_sat(n=128, clauses=400).data),
    "too many variables to pack": lambda: Sat(planted_sat(n=257, clauses=700).data),
    "64-bit knapsacks in two groups": wide_knapsack,
    "one vertex": lambda: MaxClique(Graph.from_edges(1, [])),
    "no clause": lambda: Sat(Formula.from_clauses(2, [])),
}


@pytest.mark.parametrize("algorithm", [HillClimbing(), TabuSearch()], ids=["shc", "ts"])
@pytest.mark.parametrize("variant", VARIANTS)
def test_variant_keeps_the_contract(variant, algorithm):
    check(VARIANTS[variant](), algorithm)


def test_the_instance_and_the_search_choose_the_kernel():
    assert isinstance(VARIANTS["sparse clique"]().kernel(False), SparseConflicts)
    assert isinstance(VARIANTS["graded cover"]().kernel(False), DenseConflicts)
    small = VARIANTS["both halves of the assignment"]()
    assert isinstance(small.kernel(scans=False), PackedAssignment)
    assert isinstance(small.kernel(scans=True), ClauseScores)
    assert isinstance(VARIANTS["too many variables to pack"]().kernel(False), ClauseScores)
    assert wide_knapsack().kernel(False).offsets.dtype == np.int64


@pytest.mark.parametrize("longest", [3, 7])
@pytest.mark.parametrize("seed", range(3))
def test_untidy_formulas(seed, longest):
    """With empty clauses, repeated literals, tautologies and unused variables."""
    random = np.random.default_rng(seed)
    lengths = random.integers(longest + 1, size=40)
    clauses = [random.integers(1, 7, k) * random.choice([-1, 1], k) for k in lengths]
    for scans in (False, True):
        check_kernel(Sat(Formula.from_clauses(8, clauses)), scans)


def test_a_clique_of_a_huge_sparse_graph_has_no_overflow_and_no_complement():
    n = 200_000
    problem = MaxClique(Graph.from_edges(n, np.arange(n).reshape(-1, 2)))
    outcome = Engine(problem, HillClimbing(), "fair", 5_000).run(0)
    assert outcome.best_utility == problem.utility(outcome.best_subset) > 2**32
