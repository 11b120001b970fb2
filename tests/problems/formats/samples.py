"""One small instance of each kind, written in each format, and ways to read and compare them."""

import numpy as np
import pytest

from problems.data.formula import Formula
from problems.data.graph import Graph
from problems.data.items import Items
from problems.errors import InputError
from problems.formats import read_instances

# A triangle with a tail. Vertex 5 is isolated where the format can say so.
EDGES = {(1, 2), (1, 3), (2, 3), (3, 4)}
CLAUSES = [[1, -2], [2, 3, -1], [-3]]
ITEMS = {"profits": [5, 7, 9], "weights": [[1, 2, 3], [6, 5, 4]], "capacities": [4, 10]}

TEXTS = {
    "cnf": (Formula, "c café\np cnf 4 3\n1 -2 0\n2 3 -1 0\n-3 0\n"),
    "dimacs": (Graph, "c café\np edge 5 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"),
    "pace": (Graph, "c café\np td 5 4\n1 2\n1 3\n2 3\n3 4\n"),
    "metis": (Graph, "% café\n5 4\n2 3\n1 3\n1 2 4\n3\n\n"),
    "matrix_market": (
        Graph,
        "%%MatrixMarket matrix coordinate pattern symmetric\n% café\n5 5 4\n2 1\n3 1\n3 2\n4 3\n",
    ),
    "edge_list": (Graph, "# café\n1 2\n1 3\n2 3\n3 4\n"),
    "counted_edge_list": (Graph, "# café\n5 4\n1 2 1\n1 3 1\n2 3 1\n3 4 1\n"),
    "knapsack_dat": (Items, "# café\n3 2 14\n5 7 9\n1 2 3\n6 5 4\n4 10\n"),
    "mknap1": (Items, "# café\n1\n3 2 14\n5 7 9\n1 2 3\n6 5 4\n4 10\n"),
    "mknap2": (Items, "café\n++++\nproblem A.DAT\n++++\n2 3\n5 7 9\n4 10\n1 2 3\n6 5 4\n\n14\n"),
}


def read_all(folder, content, data_type=Graph, name="input.txt", format=None):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_instances(path, data_type, format)


def read(*arguments, **options):
    (instance,) = read_all(*arguments, **options)
    return instance


def fault(*arguments, **options):
    with pytest.raises(InputError) as raised:
        read_all(*arguments, **options)
    return str(raised.value)


def edges_of(instance):
    """In the file's own ids, the lower one first."""
    graph = instance.data
    labels = instance.labels or range(1, graph.n + 1)
    tails = np.arange(graph.n).repeat(np.diff(graph.starts))
    return {(labels[u], labels[v]) for u, v in zip(tails, graph.neighbours, strict=True) if u < v}


def clauses_of(formula):
    return [part.tolist() for part in np.split(formula.literals, formula.starts[1:])[:-1]]


def items_of(items):
    return {name: getattr(items, name).tolist() for name in ITEMS}


def is_the_sample(instance):
    if isinstance(instance.data, Graph):
        n = 4 if instance.format == "edge_list" else 5
        return (instance.data.n, edges_of(instance)) == (n, EDGES)
    if isinstance(instance.data, Formula):
        return (instance.data.n, clauses_of(instance.data)) == (4, CLAUSES)
    return (items_of(instance.data), instance.optimum) == (ITEMS, 14)


def dimacs_binary(n, edges, stated=None):
    preamble = f"c made up\np edge {n} {len(edges) if stated is None else stated}\n".encode()
    rows = [bytearray(vertex // 8 + 1) for vertex in range(n)]
    for low, high in edges:
        rows[high - 1][(low - 1) // 8] |= 128 >> (low - 1) % 8
    return b"%d\n" % len(preamble) + preamble + b"".join(rows)
