"""A graph from edges, a data frame, an adjacency matrix or dict, NetworkX or igraph."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from problems.data.edge_columns import Sample, end_columns, titled_ends, weight_column
from problems.data.effective_instances import (
    EDGE_WEIGHTS_IGNORED,
    VERTEX_WEIGHTS_IGNORED,
    with_loops_noted,
)
from problems.data.from_python.series import aligned_columns
from problems.data.graph import Graph, checked_weights, is_like_adjacency
from problems.data.read_options import applied_options
from problems.data.titles import shown
from problems.data.weighted_graph import with_edge_weights
from problems.data.whole_numbers import float_notes
from problems.errors import InputError
from problems.instance import Instance

_FORM = (
    "A graph is a list of pairs, such as [(0, 1), (1, 2)], a data frame of edges, a square "
    "adjacency matrix, a dict of neighbours, or a graph of NetworkX or igraph."
)
_SAMPLE_ROWS = 10_000


class _Parts(NamedTuple):
    """A graph as taken from any Python object. Among weights, None stands for a missing one."""

    edges: Any
    """A list, or an array of two columns."""
    vertices: Sequence[Any] | None = None
    edge_weights: Any = ()
    vertex_weights: Sequence[Any] = ()
    names: Sequence[Any] | None = None
    """Where the vertices are only their numbers."""
    is_matrix: bool = False
    layout: str = ""


def graph_instance(value: Any, n: int | None) -> Instance:
    """A graph without edge weights. With `n`, its vertices are 0 to n - 1, even isolated ones."""
    parts = _parts(value)
    instance = _instance_and_pairs(parts, n)[0]
    if any(weight is not None and weight != 1 for weight in parts.edge_weights):
        return replace(instance, notes=(*instance.notes, EDGE_WEIGHTS_IGNORED))
    return instance


def weighted_graph_instance(value: Any, n: int | None) -> Instance:
    """A graph with weights from triples, a matrix, or the attribute or column `weight`."""
    if isinstance(value, Graph):
        return Instance("data", value, labels=range(value.n))
    parts = _parts(value)
    instance, pairs = _instance_and_pairs(parts, n)
    if not len(parts.edge_weights):
        return instance
    try:
        values = np.array([1 if w is None else w for w in parts.edge_weights], np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"An edge's weight must be a number: {error}.") from error
    graph, notes = with_edge_weights(instance.data, pairs, values)
    notes = notes or float_notes(parts.edge_weights)
    return replace(instance, data=graph, notes=instance.notes + notes)


def _instance_and_pairs(parts: _Parts, n: int | None) -> tuple[Instance, np.ndarray]:
    vertices = range(n) if parts.vertices is None and n is not None else parts.vertices
    if n is not None and vertices is not None and len(vertices) != n:
        raise InputError(f"n is {n}, but the graph has {len(vertices)} vertices.")
    labels, pairs = _numbered(parts.edges, vertices)
    graph, notes = with_loops_noted(Graph.from_edges(len(labels), pairs), parts.is_matrix)
    if any(weight is not None for weight in parts.vertex_weights):
        notes += (VERTEX_WEIGHTS_IGNORED,)
        given = [1 if weight is None else weight for weight in parts.vertex_weights]
        notes += float_notes(given)
        with suppress(InputError):  # Only a problem that asks for the weights refuses them.
            numbers = [float(w) if isinstance(w, Real | Decimal) else -1 for w in given]
            graph = replace(graph, weights=checked_weights(numbers, graph.n))
    labels = parts.names or labels
    return Instance("edges", graph, labels=labels, notes=notes, layout=parts.layout), pairs


def _parts(value: Any) -> _Parts:
    if hasattr(value, "columns"):
        return _from_frame(value)
    if hasattr(value, "nodes") and hasattr(value, "edges"):
        return _from_networkx(value)
    if hasattr(value, "get_edgelist"):
        return _from_igraph(value)
    if type(value).__name__.endswith("EdgeView"):  # Or a multigraph's keys would pass for weights.
        return _from_rows(list(value(data=True)))
    if isinstance(value, Mapping):
        is_table = _are_columns(value)
        return _from_columns(aligned_columns(value)) if is_table else _from_neighbours(value)
    if isinstance(value, str) or not (hasattr(value, "__iter__") or hasattr(value, "__array__")):
        raise InputError(_FORM)
    if hasattr(value, "tocsr"):
        return _from_matrix(value.tocsr())
    if not hasattr(value, "__array__"):
        return _from_rows(list(value))
    array = np.asarray(value)
    if array.ndim != 2:
        return _from_rows(array.reshape(-1).tolist())
    if array.shape[1] == 2 and array.dtype != bool:  # Two rows of two numbers are two edges.
        return _Parts(array)
    if array.dtype.kind in "biuf" and len(array) == array.shape[1] != 3:
        return _from_matrix(array)
    return _from_matrix(array) if array.dtype == bool else _from_rows(array.tolist())


def _from_networkx(graph: Any) -> _Parts:
    if not callable(graph.nodes):
        return _Parts(list(graph.edges()), list(graph.nodes))
    edges = _from_rows(list(graph.edges(data=True)))
    weights = [_weight(attributes) for _, attributes in graph.nodes(data=True)]
    return edges._replace(vertices=list(graph.nodes), vertex_weights=weights)


def _from_igraph(graph: Any) -> _Parts:
    def attribute(sequence: Any, key: str) -> list[Any]:
        return sequence[key] if key in sequence.attributes() else []

    names = attribute(graph.vs, "name") or attribute(graph.vs, "_nx_name")
    weights = attribute(graph.es, "weight"), attribute(graph.vs, "weight")
    is_named = len(set(names)) == graph.vcount()
    return _Parts(
        graph.get_edgelist(), range(graph.vcount()), *weights, names if is_named else None
    )


def _from_matrix(matrix: Any) -> _Parts:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix is square, but this one is {matrix.shape}.")
    places = matrix.nonzero()
    weights = np.asarray(matrix[places]).reshape(-1) if len(places[0]) else np.empty(0)
    if np.isnan(weights.astype(float)).any():
        raise InputError("The adjacency matrix holds NaN. Write 0 where there is no edge.")
    edges, vertices = np.column_stack(places), range(matrix.shape[0])
    return _Parts(edges, vertices, weights, is_matrix=True, layout="an adjacency matrix")


def _are_columns(lists: Mapping[Any, Any]) -> bool:
    """Equally long, under titles that are no vertices, and no lists of distinct neighbours."""
    columns = [
        each
        for title, each in lists.items()
        if isinstance(title, str) and (isinstance(each, list | tuple) or hasattr(each, "shape"))
    ]
    if len(columns) != len(lists) or len(columns) < 2 or len(set(map(len, columns))) > 1:
        return False
    values = [set(map(str, column)) for column in columns]
    if any(each & lists.keys() for each in values):
        return False
    is_stated = titled_ends(list(lists)) or applied_options().columns
    return bool(is_stated) or any(len(each) < len(columns[0]) for each in values)


def _are_neighbours(rows: list[Any]) -> bool:
    """Whether row i lists the neighbours of i, and each edge stands at both its ends."""
    if not all(isinstance(row, list | tuple | set) for row in rows):
        return False
    if not all(isinstance(v, int | np.integer) and 0 <= v < len(rows) for row in rows for v in row):
        return False
    arcs = {(u, v) for u, row in enumerate(rows) for v in row if u != v}
    return 0 < len(arcs) == sum(map(len, rows)) and all((v, u) in arcs for u, v in arcs)


def _from_neighbours(lists: Mapping[Any, Any]) -> _Parts:
    """`{vertex: neighbours}`, where the neighbours may map to weights; or `{(u, v): weight}`."""
    if all(isinstance(key, tuple) and isinstance(w, Real) for key, w in lists.items()):
        return _Parts(list(lists), edge_weights=list(lists.values()))
    if any(isinstance(each, str) or not hasattr(each, "__iter__") for each in lists.values()):
        raise InputError(_FORM)
    rows = [
        (vertex, other, each[other] if isinstance(each, Mapping) else None)
        for vertex, each in lists.items()
        for other in each
    ]
    for vertex, other, _ in rows:
        if isinstance(other, list | tuple) and (isinstance(other, list) or other not in lists):
            raise InputError(f"{vertex!r} has the neighbour {other!r}, which is no key. {_FORM}")
    parts = _Parts([row[:2] for row in rows], edge_weights=[_weight(row[2]) for row in rows])
    vertices = list(dict.fromkeys([*lists, *(row[1] for row in rows)]))
    return parts._replace(vertices=vertices, layout="a dict of neighbours")


def _from_rows(rows: list[Any]) -> _Parts:
    """Pairs, triples that end in a weight or in attributes, records, neighbours or a matrix."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        keys = dict.fromkeys(key for row in rows for key in row)
        return _from_columns({key: [row.get(key) for row in rows] for key in keys})
    widths = {len(row) if isinstance(row, list | tuple) else 0 for row in rows}
    if widths == {len(rows)} != {2} and all(isinstance(x, Real) for row in rows for x in row):
        matrix = np.array(rows)
        if len(rows) != 3 or _is_matrix(matrix, all(isinstance(row, tuple) for row in rows)):
            return _from_matrix(matrix)
    is_paired = all(hasattr(row, "__len__") and len(row) == 2 for row in rows)
    if not is_paired and _are_neighbours(rows):
        return _from_neighbours(dict(enumerate(rows)))._replace(layout="lists of neighbours")
    if widths != {3} or not all(
        isinstance(row[2], Real | Decimal | Mapping | None) for row in rows
    ):
        return _Parts(rows)
    return _Parts([row[:2] for row in rows], edge_weights=[_weight(row[2]) for row in rows])


def _is_matrix(square: np.ndarray, are_tuples: bool) -> bool:
    """Whether three rows of three numbers are an adjacency matrix, and not weighted edges."""
    edges = {frozenset(ends) for ends in square[:, :2].tolist()}
    fits_edges = [*map(len, edges)] == [2, 2, 2] and not (square[:, :2] % 1).any()
    fits_matrix = is_like_adjacency(square) or (not fits_edges and (square == square.T).all())
    if not (are_tuples or fits_matrix):
        raise InputError(
            "Three rows of three numbers could be weighted edges or an adjacency matrix. "
            "Give edges as a list of tuples, or the matrix as a sparse one."
        )
    return bool(fits_matrix) and not (are_tuples and fits_edges)


def _weight(given: Any) -> Any:
    return given.get("weight", given.get("Weight")) if isinstance(given, Mapping) else given


def _from_frame(frame: Any) -> _Parts:
    """Of pandas, Polars or Arrow."""
    keys = list(getattr(frame, "column_names", frame.columns))
    titles, index = list(map(str, keys)), list(map(str, getattr(frame, "index", ())))
    if len(set(titles)) < len(titles):
        raise InputError("The data frame's columns need distinct names.")
    cells = [np.asarray(frame[key]).tolist() for key in keys]
    if not applied_options().columns and sorted(titles) == sorted(index) and titles != ["0", "1"]:
        parts = (
            _from_rows([[cells[titles.index(t)][row] for t in index] for row in range(len(index))])
            if titles == ["0", "1", "2"]
            else _from_matrix(np.array([cells[titles.index(t)] for t in index], float).T)
        )
        return parts._replace(names=list(frame.index)) if parts.is_matrix else parts
    return _from_columns(dict(zip(titles, cells, strict=True)))


def _from_columns(columns: Mapping[Any, Any]) -> _Parts:
    if len(columns) < 2:
        raise InputError("A table of edges needs two or more columns.")
    titles, wanted = list(map(str, columns)), applied_options().columns
    cells = [each.tolist() if hasattr(each, "tolist") else each for each in columns.values()]
    samples = [
        Sample(place, title, [str(cell) for cell in column[:_SAMPLE_ROWS]])
        for place, (title, column) in enumerate(zip(titles, cells, strict=True))
    ]
    ends = end_columns(samples, wanted, "a dict", weighted=True)
    weights = weight_column(titles, ends, wanted)
    layout = f"ends in columns {shown(ends, titles)}"
    if spare := [place for place in range(len(titles)) if place not in (*ends, weights)]:
        layout += f"; left out {shown(spare, titles)}"
    edges = list(zip(cells[ends[0]], cells[ends[1]], strict=True))
    return _Parts(edges, edge_weights=() if weights is None else cells[weights], layout=layout)


def _numbered(edges: Any, vertices: Sequence[Any] | None) -> tuple[Sequence[Any], np.ndarray]:
    """The vertices' names, and the edges as pairs of positions among them."""
    if isinstance(edges, np.ndarray):
        if edges.dtype.kind in "iu" and vertices is None:
            names, positions = np.unique(edges, return_inverse=True)
            return names.tolist(), positions.reshape(-1, 2)
        edges = edges.tolist()
    ends = _ends(edges)
    try:
        if vertices is None:
            vertices = list(dict.fromkeys(ends))
            with suppress(TypeError):  # Names of mixed types stay in their order of appearance.
                vertices = sorted(vertices)
        position = {name: index for index, name in enumerate(vertices)}
        return vertices, np.array([position[end] for end in ends], np.int64).reshape(-1, 2)
    except TypeError as error:
        raise InputError(_FORM) from error
    except KeyError as error:
        raise InputError(
            f"An edge has the vertex {error}, but with n the vertices are 0 to n - 1. "
            "Leave n out to keep other names."
        ) from error


def _ends(edges: list[Any]) -> list[Any]:
    ends: list[Any] = []
    for index, edge in enumerate(edges):
        if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) != 2:
            raise InputError(f"edges[{index}] is {edge!r}. {_FORM}")
        if any(end is None or end != end for end in edge):
            raise InputError(f"edges[{index}] is {edge!r}, which lacks a vertex.")
        ends.extend(edge)
    return ends
