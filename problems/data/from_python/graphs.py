"""A graph from edges, an adjacency matrix or a NetworkX graph."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from problems.data.graph import Graph
from problems.data.limits import LARGEST_TOTAL
from problems.data.posing import LOOPS_IGNORED, VERTEX_WEIGHTS_IGNORED
from problems.data.weighted_graph import with_edge_weights
from problems.errors import InputError
from problems.instance import Instance

_FORM = (
    "A graph is a list of pairs, such as [(0, 1), (1, 2)], a square boolean or sparse adjacency "
    "matrix, or a NetworkX graph."
)


def graph_instance(value: Any, n: int | None) -> Instance:
    """With `n`, the vertices are 0 to n - 1, isolated ones included."""
    return _instance_and_pairs(value, n)[0]


def weighted_graph_instance(value: Any, n: int | None) -> Instance:
    """Weights come from triples, a matrix's entries or NetworkX's edge attribute `weight`."""
    weights: Any = None
    if isinstance(value, Graph):
        return Instance("data", value, labels=range(value.n))
    if _is_networkx(value):
        weights = [weight for *_, weight in value.edges(data="weight", default=1)]
    elif _is_matrix(value):
        entries = value.tocsr() if hasattr(value, "tocsr") else value
        weights = np.asarray(entries[value.nonzero()]).reshape(-1)
    elif hasattr(value, "__iter__") and not isinstance(value, Mapping):
        value = np.asarray(value).tolist() if hasattr(value, "__array__") else list(value)
        if value and all(isinstance(edge, list | tuple) and len(edge) == 3 for edge in value):
            weights, value = [edge[2] for edge in value], [edge[:2] for edge in value]
    instance, pairs = _instance_and_pairs(value, n)
    if weights is None:
        return instance
    try:
        values = np.array(weights, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"An edge's weight must be a number: {error}.") from error
    graph, notes = with_edge_weights(instance.data, pairs, values)
    return replace(instance, data=graph, notes=instance.notes + notes)


def _instance_and_pairs(value: Any, n: int | None) -> tuple[Instance, np.ndarray]:
    given: list[Any] = []
    vertices: Sequence[Any] | None = None if n is None else range(n)
    if _is_networkx(value):
        if callable(value.nodes):
            given = [weight for _, weight in value.nodes(data="weight")]
        vertices, value = list(value.nodes), list(value.edges())
    elif _is_matrix(value):
        vertices, value = range(value.shape[0]), np.column_stack(value.nonzero())
    if n is not None and vertices is not None and len(vertices) != n:
        raise InputError(f"n is {n}, but the graph has {len(vertices)} vertices.")
    labels, pairs = _numbered(value, vertices)
    loops = np.count_nonzero(pairs[:, 0] == pairs[:, 1])
    notes = [f"{LOOPS_IGNORED}: {loops:,}."] if loops else []
    graph = Graph.from_edges(len(labels), pairs)
    if any(weight is not None for weight in given):
        notes.append(VERTEX_WEIGHTS_IGNORED)
        graph = replace(graph, weights=_whole_weights([1 if w is None else w for w in given]))
    return Instance("edges", graph, labels=labels, notes=tuple(notes)), pairs


def _whole_weights(given: list[Any]) -> np.ndarray | None:
    numbers = np.array([weight if isinstance(weight, Real) else -1 for weight in given], float)
    are_sound = (numbers >= 0) & (numbers <= LARGEST_TOTAL) & (numbers == np.floor(numbers))
    return numbers.astype(np.int64) if are_sound.all() else None


def _is_networkx(value: Any) -> bool:
    return hasattr(value, "nodes") and hasattr(value, "edges")


def _is_matrix(value: Any) -> bool:
    shape: tuple[int, ...] = getattr(value, "shape", ())
    if len(shape) != 2 or shape[0] != shape[1] or not hasattr(value, "nonzero"):
        return False
    # Two rows of two numbers are two edges.
    return shape[0] != 2 or value.dtype == bool or not isinstance(value, np.ndarray)


def _numbered(edges: Any, vertices: Sequence[Any] | None) -> tuple[Sequence[Any], np.ndarray]:
    """The vertices' names, and the edges as pairs of positions among them."""
    if hasattr(edges, "__array__"):
        edges = np.asarray(edges)
        if edges.dtype.kind in "iu" and edges.shape[1:] == (2,) and vertices is None:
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


def _ends(edges: Any) -> list[Any]:
    if isinstance(edges, Mapping) or not hasattr(edges, "__iter__"):
        raise InputError(_FORM)
    ends: list[Any] = []
    for index, edge in enumerate(edges):
        if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) != 2:
            raise InputError(f"edges[{index}] is {edge!r}. {_FORM}")
        if any(end is None or end != end for end in edge):
            raise InputError(f"edges[{index}] is {edge!r}, which lacks a vertex.")
        ends += edge if isinstance(edge, list) else list(edge)
    return ends
