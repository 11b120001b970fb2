import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pysat.formula import CNF, WCNF, CNFPlus
from scipy import sparse

from problems.data.formula import Formula
from problems.data.from_python.instances import instance_from
from problems.data.graph import Graph
from problems.data.items import Items
from problems.data.read_options import ReadOptions
from problems.data.set_system import SetSystem
from problems.data.table import Table
from problems.data.weighted_formula import WeightedFormula
from problems.data.weighted_graph import WeightedGraph
from problems.errors import InputError
from problems.feature_selection import FeatureSelection
from runner.content_hash import content_hash

EDGES = [("a", "b", 2), ("b", "c", 3), ("c", "d", 5)]
G = nx.Graph([(u, v, {"weight": weight}) for u, v, weight in EDGES])
BITS = [[1, 0, 1], [1, 1, 0], [0, 0, 1], [0, 1, 1]]
GRAPHS = {
    "edge view": G.edges,
    "with data": G.edges(data=True),
    "multigraph's view": nx.MultiGraph(G).edges,
    "adjacency": G.adj,
    "igraph": igraph.Graph.TupleList(EDGES, weights=True),
    "frame": nx.to_pandas_edgelist(G).assign(id=[7, 8, 9])[["id", "weight", "source", "target"]],
    "unnamed frame": pd.DataFrame(EDGES),
    "square frame": nx.to_pandas_adjacency(G),
    "sparse": nx.to_scipy_sparse_array(G, format="coo"),
    "rows": nx.to_numpy_array(G).tolist(),
}


def made(value, data_type):
    return instance_from(value, data_type, None)


@pytest.mark.parametrize("data_type", [Graph, WeightedGraph])
@pytest.mark.parametrize("form", GRAPHS)
def test_a_graph_in_any_form(form, data_type):
    instance = made(GRAPHS[form], data_type)
    assert content_hash(instance.data) == content_hash(made(G, data_type).data)
    assert list(instance.labels) == ([0, 1, 2, 3] if form in ("sparse", "rows") else list("abcd"))
    assert ("Edge weights were ignored." in instance.notes) == (data_type is Graph)


@pytest.mark.parametrize(
    "form", [list, np.array, sparse.csc_array, sparse.coo_matrix, pd.DataFrame]
)
def test_a_matrix_has_a_column_for_each_set(form):
    sets = made({"sets": form(BITS), "costs": np.array([1.5, 2, 0.25])}, SetSystem).data
    assert (sets.rows.tolist(), sets.starts.tolist()) == ([0, 1, 1, 3, 0, 2, 3], [0, 2, 4, 7])
    assert (sets.costs / sets.scale).tolist() == [1.5, 2, 0.25]


def test_named_sets_keep_their_names_and_costs():
    sets = {"north": {1, 2}, "south": {2, 3}}
    instance = made({"sets": sets, "costs": {"south": 7, "north": 4}}, SetSystem)
    assert (instance.labels, instance.data.costs.tolist()) == (["north", "south"], [4, 7])
    assert made(sets, SetSystem).data.row_count == 3


@pytest.mark.parametrize("as_x", [pd.DataFrame, dict])
@pytest.mark.parametrize("as_y", [list, pd.Series, pd.DataFrame, lambda y: np.c_[y]])
def test_y_is_the_label_whatever_x_calls_its_columns(as_x, as_y):
    x = as_x({"class": [0, 1, 0, 1], "label": [5, 5, 6, 7]})
    problem = FeatureSelection(made((x, as_y([3, 3, 4, 4])), Table).data, holdout=0)
    rows = problem.examples.training
    assert problem.labels == ["class", "label"]
    assert rows.classes[rows.numbers.argsort()].tolist() == [0, 0, 1, 1]


def test_columns_keeps_what_looks_like_an_id():
    pair = {"id": range(12), "x": [0, 1] * 6}, [0] * 6 + [1] * 6
    assert FeatureSelection(made(pair, Table).data).labels == ["x"]
    with ReadOptions.of(columns=["id", "x"]).applied():
        assert FeatureSelection(made(pair, Table).data).labels == ["id", "x"]


def test_sparse_features():
    one, other = (made((form(BITS), [0, 0, 1, 1]), Table) for form in (sparse.csr_array, np.array))
    assert content_hash(one.data) == content_hash(other.data)


def test_pysat_formulas():
    weighted = WCNF()
    weighted.append([1, 2])
    weighted.append([-1], weight=0.5)
    data = made(weighted, WeightedFormula).data
    assert (data.is_hard.tolist(), data.weights[1] / data.scale) == ([True, False], 0.5)
    assert made(CNF(from_clauses=[[1, -3]]), Formula).data.n == 3


def test_arbitrary_floats_never_make_too_much_fit():
    profits, weights = np.random.default_rng(0).random((2, 50))
    instance = made({"values": profits, "weights": weights, "capacity": np.pi}, Items)
    items = instance.data
    assert np.allclose(items.profits / items.profit_scale, profits, rtol=0, atol=1e-13)
    assert (items.weights[0] / items.capacities[0] >= weights / np.pi * (1 - 1e-15)).all()
    assert "rounded" in instance.notes[0]


@pytest.mark.parametrize(
    ("value", "data_type", "cause"),
    [
        (np.array([[0, 1, 5], [1, 2, 3], [0, 2, 4]]), Graph, "weighted edges or an adjacency"),
        (pd.DataFrame({"id": [1, 2], "x": [4, 5], "y": [5, 6]}), Graph, r"columns=\[x,y\]"),
        ([[1, 0], [0, 1]], SetSystem, "could be sets or the rows"),
        ({"sets": BITS, "costs": [1] * 4}, SetSystem, "Transpose it"),
        ((np.array(BITS), np.array(BITS)), Table, "y the shape"),
        (CNFPlus(from_string="p cnf+ 2 1\n1 2 <= 1\n"), Formula, "Cardinality"),
    ],
)
def test_doubts_are_refused(value, data_type, cause):
    with pytest.raises(InputError, match=cause):
        made(value, data_type)
