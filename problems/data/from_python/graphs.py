"""A graph from edges, an adjacency matrix or a NetworkX graph."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from problems.data.graph import Graph
from problems.errors import InputError
from problems.instance import Instance

_FORM = (
    "A graph is a list of pairs, such as [(0, 1), (1, 2)], a square boolean or sparse adjacency "
    "matrix, or a NetworkX graph."
)


def graph_instance(value: Any, n: int | None) -> Instance:
    """With `n`, the vertices are 0 to n - 1, isolated ones included."""
    vertices: Sequence[Any] | None = None if n is None else range(n)
    if hasattr(value, "nodes") and hasattr(value, "edges"):
        vertices, value = list(value.nodes), list(value.edges())
    elif _is_matrix(value):
        vertices, value = range(value.shape[0]), np.column_stack(value.nonzero())
    if n is not None and vertices is not None and len(vertices) != n:
        raise InputError(f"n is {n}, but the graph has {len(vertices)} vertices.")
    labels, pairs = _numbered(value, vertices)
    loops = np.count_nonzero(pairs[:, 0] == pairs[:, 1])
    notes = (f"Self-loops were ignored: {loops:,}.",) if loops else ()
    return Instance("edges", Graph.from_edges(len(labels), pairs), labels=labels, notes=notes)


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
