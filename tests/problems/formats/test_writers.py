"""What other libraries write comes back equal or is refused, and is never different."""

import random
import re
from contextlib import suppress
from decimal import Decimal
from functools import partial

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from pysat.formula import CNF, WCNF
from sklearn.datasets import dump_svmlight_file

from problems.data.graph import Graph
from problems.data.read_options import ReadOptions
from problems.data.weighted_graph import WeightedGraph
from problems.errors import InputError
from problems.feature_selection import FeatureSelection
from problems.formats import read_instances
from problems.knapsack import Knapsack
from problems.learning.column_roles import column_roles
from problems.max_sat import MaxSat
from problems.sat import Sat
from tests.problems.formats.samples import clauses_of

rounds = pytest.mark.parametrize("rounds", [5, pytest.param(60, marks=pytest.mark.slow)])
NAMES = [
    "ann",
    "bo",
    "cy",
    "dee",
    "eve",
    "flo",
    "gus",
    "hal",
    "ida",
    "jo",
    "kim",
    "lou",
    "Zoë",
    "Émile",
]
NAMINGS = (
    lambda v: v,
    lambda v: v + 1,
    lambda v: 37 * v + 5,
    NAMES.__getitem__,
    "g{}".format,
    lambda v: f"{NAMES[v]} Lee",
    lambda v: divmod(v, 3),
)


def random_graph(draws):
    n = draws.randint(4, 14)
    graph = nx.gnm_random_graph(n, draws.randint(3, 2 * n), seed=draws.randrange(10**6))
    if weigh := draws.choice(
        [None, partial(draws.randint, 1, 9), lambda: draws.randint(1, 99) / 8]
    ):
        nx.set_edge_attributes(graph, {edge: weigh() for edge in graph.edges}, "weight")
    return nx.relabel_nodes(graph, draws.choice(NAMINGS))


def as_igraph(graph):
    made = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    made.vs["name"] = made.vs["id"] = list(map(str, graph))
    return made


def edge_frame(graph, draws):
    ends = draws.choice(
        [
            ("source", "target"),
            ("from", "to"),
            ("u", "v"),
            ("node1", "node2"),
            ("regulator", "regulated"),
        ]
    )
    frame = nx.to_pandas_edgelist(graph, *ends)
    if draws.random() < 0.3:
        frame.insert(0, "id", range(1, len(frame) + 1))
    return frame


def csv_options(draws):
    return {
        "sep": draws.choice(",;\t "),
        "index": draws.random() < 0.5,
        "header": draws.random() < 0.7,
        "quoting": draws.choice([0, 0, 2]),
    }


def as_text(graph):
    return nx.relabel_nodes(graph, str)


# The extension, what is lost on the way, and the writer.
GRAPH_WRITERS = {
    "edgelist": (
        "txt",
        "isolated weights",
        lambda g, p, d: nx.write_edgelist(g, p, data=d.random() < 0.5, delimiter=d.choice(" ,\t")),
    ),
    "weighted_edgelist": (
        "edgelist",
        "isolated",
        lambda g, p, d: nx.write_weighted_edgelist(g, p, delimiter=d.choice(" ,\t")),
    ),
    "adjlist": (
        "txt",
        "weights",
        lambda g, p, d: nx.write_adjlist(g, p, delimiter=d.choice(" ,\t")),
    ),
    "multiline_adjlist": ("txt", "", lambda g, p, d: nx.write_multiline_adjlist(g, p)),
    "graphml": (
        "xml",
        "",
        lambda g, p, d: nx.write_graphml(g, p, encoding=d.choice(["utf-8", "latin-1", "utf-16"])),
    ),
    "gexf": (
        "gexf",
        "",
        lambda g, p, d: nx.write_gexf(g, p, version=d.choice(["1.1draft", "1.2draft", "1.3"])),
    ),
    "gml": ("gml", "", lambda g, p, d: nx.write_gml(as_text(g), p)),
    "pajek": ("net", "", lambda g, p, d: nx.write_pajek(g, p)),
    "graph6": (
        "g6",
        "names weights",
        lambda g, p, d: nx.write_graph6(g, p, header=d.random() < 0.5),
    ),
    "sparse6": (
        "s6",
        "names weights",
        lambda g, p, d: nx.write_sparse6(
            nx.convert_node_labels_to_integers(g), p, header=d.random() < 0.5
        ),
    ),
    "igraph graphml": ("graphml", "", lambda g, p, d: as_igraph(g).write_graphml(p)),
    "igraph gml": (
        "gml",
        "names",
        lambda g, p, d: igraph.Graph.from_networkx(as_text(g)).write_gml(p),
    ),
    "igraph pajek": ("net", "", lambda g, p, d: as_igraph(g).write_pajek(p)),
    "igraph ncol": (
        "ncol",
        "isolated",
        lambda g, p, d: as_igraph(g).write_ncol(p, weights="weight" if nx.is_weighted(g) else None),
    ),
    "igraph adjacency": ("txt", "names weights", lambda g, p, d: as_igraph(g).write_adjacency(p)),
    "numpy": (
        "txt",
        "names",
        lambda g, p, d: np.savetxt(
            p, nx.to_numpy_array(g), d.choice(["%g", "%.18e"]), d.choice(" ,")
        ),
    ),
    "scipy": ("mtx", "names", lambda g, p, d: scipy.io.mmwrite(p, nx.to_scipy_sparse_array(g))),
    "pandas matrix": (
        "csv",
        "names",
        lambda g, p, d: nx.to_pandas_adjacency(as_text(g)).to_csv(p, **csv_options(d)),
    ),
    "pandas edges": (
        "csv",
        "isolated weights",
        lambda g, p, d: edge_frame(g, d).to_csv(p, **csv_options(d)),
    ),
    "excel edges": (
        "xlsx",
        "isolated",
        lambda g, p, d: edge_frame(as_text(g), d).to_excel(
            p, index=d.random() < 0.5, startcol=d.randint(0, 1)
        ),
    ),
}


def as_written(graph, lost):
    """The sorted names and the arcs' weights that a file of this graph should hold."""
    graph = as_text(graph)
    if "isolated" in lost:
        graph.remove_nodes_from(list(nx.isolates(graph)))
    if "names" in lost:
        graph = as_text(nx.convert_node_labels_to_integers(graph))
    arcs = graph.to_directed().edges(data="weight", default=1)
    return sorted(graph), {(u, v): 1 if "weights" in lost else weight for u, v, weight in arcs}


def as_read(path, lost, format=None, **options):
    """The file's graph in the form of `as_written`, and the options that its notes offer."""
    with ReadOptions.of(**options).applied():
        (instance,) = read_instances(path, Graph if "weights" in lost else WeightedGraph, format)
    graph = instance.data
    labels = range(graph.n) if "names" in lost else instance.labels or range(1, graph.n + 1)
    names = list(map(str, labels))
    weights = getattr(graph, "edge_weights", np.ones(len(graph.neighbours)))
    weights = weights / getattr(graph, "scale", 1)
    arcs = {(names[u], names[v]): w for u, v, w in zip(*graph.arcs(), weights, strict=True)}
    doubts = " ".join(note for note in instance.notes if "Give " in note)
    return (sorted(names), arcs), re.findall(r"(columns|header|format)=(\[.*?\]|\w+)", doubts)


def settled_readings(path, lost, **options):
    """Each graph that a user can get by following the notes until no doubt is left."""
    graph, cures = as_read(path, lost, **options)
    if not cures:
        yield graph
    for option, value in cures:
        assert option not in options, f"{options} left the doubt that it was to settle"
        with suppress(InputError):  # The wrong choice may well be refused.
            yield from settled_readings(path, lost, **options, **{option: value})


@pytest.mark.filterwarnings("ignore")
@rounds
@pytest.mark.parametrize("writer", GRAPH_WRITERS)
def test_graphs(tmp_path, writer, rounds):
    extension, lost, write = GRAPH_WRITERS[writer]
    draws, path, read = random.Random(writer), tmp_path / f"g.{extension}", 0
    for _ in range(rounds):
        graph = random_graph(draws)
        try:
            write(graph, str(path), draws)
            taken, _ = as_read(path, lost)
        except (InputError, igraph.InternalError):  # NCOL has no names with blanks.
            continue
        read += 1
        # Without a doubt, the only reading on offer is the one that was taken.
        offered = list(settled_readings(path, lost))
        assert as_written(graph, lost) in offered, path.read_bytes()
        assert taken in offered, path.read_bytes()
    assert read >= rounds * 0.4


def frame_of(x, y, draws):
    frame = pd.DataFrame(x, columns=draws.choice([None, NAMES[: x.shape[1]]]))
    frame[draws.choice(["class", "kind"])] = y
    return frame


TABLE_WRITERS = {
    "csv": lambda x, y, p, d: frame_of(x, y, d).to_csv(p, **csv_options(d)),
    "de.csv": lambda x, y, p, d: (
        frame_of(x, y, d).reset_index().to_csv(p, sep=";", decimal=",", encoding="cp1252")
    ),
    "xlsx": lambda x, y, p, d: frame_of(x, y, d).to_excel(p, index=d.random() < 0.5),
    "txt": lambda x, y, p, d: np.savetxt(
        p,
        np.c_[x, y],
        delimiter=d.choice(" ,"),
        header=d.choice(
            ["", "made today", *(mark.join([*NAMES[: x.shape[1]], "y"]) for mark in " ,")]
        ),
    ),
    "svm": lambda x, y, p, d: dump_svmlight_file(
        x, y, p, zero_based=d.random() < 0.5, comment=d.choice([None, "a b"])
    ),
    "mat": lambda x, y, p, d: scipy.io.savemat(
        p,
        {"X": d.choice([np.array, scipy.sparse.csc_array])(x), "Y": y},
        do_compression=d.random() < 0.5,
    ),
}


@rounds
@pytest.mark.parametrize("extension", TABLE_WRITERS)
def test_tables(tmp_path, extension, rounds):
    draws, numbers, path = (
        random.Random(extension),
        np.random.default_rng(0),
        tmp_path / f"t.{extension}",
    )
    for _ in range(rounds):
        rows = draws.randint(12, 30)
        x = numbers.integers(-9, 9, (rows, draws.randint(2, 7))) / draws.choice([1, 4])
        y = np.arange(rows) * 3 // rows
        TABLE_WRITERS[extension](x, y, str(path), draws)
        roles = column_roles(FeatureSelection.read(path)[0].data, None, ())
        assert np.array_equal([column.values for column in roles.features], x.T), path.read_bytes()
        assert np.array_equal(roles.label.values, y)


@rounds
@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_knapsacks(tmp_path, extension, rounds):
    draws, path = random.Random(extension), tmp_path / f"k.{extension}"
    for _ in range(rounds):
        n, capacity = draws.randint(2, 12), draws.randint(10, 300)
        profits, weights = ([draws.randint(1, 99) for _ in range(n)] for _ in range(2))
        columns = [
            ("item", NAMES[:n]),
            (draws.choice(["Value", "profit"]), np.array(profits) / 4),
            (draws.choice(["weight", "Weight (kg)"]), weights),
        ]
        stated = draws.choice([None, capacity, [capacity] + [None] * (n - 1)])
        columns += [("capacity", stated)] * bool(stated)
        frame = pd.DataFrame(dict(draws.sample(columns, len(columns))))
        options = csv_options(draws) | {"header": True}
        if extension == "csv":
            frame.to_csv(path, **options | {"sep": draws.choice(",;\t")})
        else:
            frame.to_excel(path, index=options["index"])
        with ReadOptions.of(capacity=None if stated else capacity).applied():
            (instance,) = Knapsack.read(path)
        items = instance.data
        assert (items.profits * 4 / items.profit_scale).tolist() == profits
        assert (items.weights.tolist(), items.capacities.tolist()) == ([weights], [capacity])
        assert instance.labels == NAMES[:n]


@rounds
def test_formulas(tmp_path, rounds):
    draws, path = random.Random(0), tmp_path / "f.wcnf"
    for _ in range(rounds):
        clauses = [[draws.choice([-v, v]) for v in draws.sample(range(1, 9), 3)] for _ in range(9)]
        CNF(from_clauses=clauses).to_file(path)
        assert clauses_of(Sat.read(path)[0].data) == clauses
        weighted = WCNF()
        weights = [draws.choice([Decimal, float])(draws.randint(1, 999)) / 100 for _ in range(6)]
        weighted.extend(clauses[:6], weights=list(map(type(weights[0]), map(str, weights))))
        weighted.extend(clauses[6:])
        weighted.to_file(path)
        data = MaxSat.read(path)[0].data
        assert clauses_of(data.formula) == clauses
        assert (data.weights[:6] / data.scale).tolist() == list(map(float, weights))
        assert data.is_hard.tolist() == [False] * 6 + [True] * 3
