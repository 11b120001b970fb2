import math
from itertools import combinations, product

import numpy as np
import pytest

from problems.errors import InputError
from problems.instance import Instance
from problems.sources.catalogue.entries import fingerprint
from problems.sources.generators import ALL_GENERATORS
from problems.sources.generators.codes import code_graph
from problems.sources.generators.spec import generate
from tests.problems.formats.samples import clauses_of, edges_of


def made(spec):
    return generate(spec, ALL_GENERATORS[spec.partition(":")[0]])


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("planted_clique:n200:p0.5:size20:seed1", "7160738cd4faaa86"),
        ("planted_sat:n100:clauses426:seed1", "0c13ea0429eb9f97"),
        ("random_knapsack:n50:m5:seed1", "7e8e9e04a2231206"),
    ],
)
def test_a_spec_always_means_the_same_instance(spec, expected):
    assert fingerprint(made(spec).data) == expected
    assert fingerprint(made(spec.replace("seed1", "seed2")).data) != expected


@pytest.mark.parametrize("seed", range(5))
def test_planted_formulas_are_satisfiable(seed):
    formula = made(f"planted_sat:n7:clauses300:seed{seed}").data
    assert all(len({abs(literal) for literal in clause}) == 3 for clause in clauses_of(formula))
    assignments = map(np.array, product([False, True], repeat=7))
    assert any(not formula.unsatisfied(assignment).any() for assignment in assignments)


def test_the_planted_clique_is_there_but_is_no_optimum():
    instance = made("planted_clique:n14:p0.2:size6")
    edges = edges_of(instance)
    assert any(set(combinations(six, 2)) <= edges for six in combinations(range(1, 15), 6))
    assert instance.optimum is None


@pytest.mark.parametrize(("n", "p"), [(30, 0), (30, 1), (30, 1e-320), (600, 0.5), (10**6, 2e-7)])
def test_random_graphs_have_their_density(n, p):
    pairs = math.comb(n, 2)
    graph = made(f"planted_clique:n{n}:p{p}").data
    assert abs(graph.edge_count - p * pairs) <= 4 * math.sqrt(pairs * p * (1 - p))


def test_knapsacks_are_as_tight_as_asked():
    items = made("random_knapsack:n1e2:m3:tightness0.25").data
    assert items.weights.shape == (3, 100)
    assert items.capacities.tolist() == (items.weights.sum(axis=1) // 4).tolist()


def test_code_graphs_by_hand():
    assert edges_of(Instance("", code_graph("hamming2-2"))) == {(1, 4), (2, 3)}
    assert edges_of(Instance("", code_graph("johnson4-2-4"))) == {(1, 6), (2, 5), (3, 4)}


def test_a_plug_in_generator_gets_values_of_its_annotated_types():
    def mine(*, s: int, size: float = 1, shape: str = "", wrap: bool = False):
        return Instance("", (s, size, shape, wrap))

    assert generate("mine:size2:s-3:shapering:wraptrue", mine).data == (-3, 2.0, "ring", True)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("planted_sat", "n is missing"),
        ("planted_sat:n9:clases5", "Did you mean 'clauses'"),
        ("planted_sat:n9:n8", "n is given twice"),
        ("planted_sat:n9.5", "n must be a whole number"),
        ("planted_sat:n1e999", "n must be a whole number"),
        ("planted_sat:n2", "n must be from 3"),
        ("planted_sat:n9:seed-1", "seed must be from 0"),
        ("planted_clique:n9:p1.5", "p must be from 0 to 1"),
        ("planted_clique:n9:size10", "size must be from 0 to 9"),
        ("planted_clique:n1e6", "the number of edges must be"),
    ],
)
def test_bad_specs(spec, cause):
    with pytest.raises(InputError, match=cause):
        made(spec)
