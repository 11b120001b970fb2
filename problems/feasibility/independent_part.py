"""Turns a set of vertices with a few edges inside it into one with none."""

import numpy as np

from problems.data.graph import Graph
from problems.problem import Subset


def independent_part(graph: Graph, subset: Subset) -> Subset:
    """The members with no edge to a higher member. Each edge costs at most one vertex."""
    tails = np.arange(graph.n, dtype=np.uint32).repeat(np.diff(graph.starts))
    upward = (tails < graph.neighbours) & subset[graph.neighbours]
    listed = np.bincount(tails[upward], minlength=graph.n)
    higher_members = np.count_nonzero(subset) - subset.cumsum()
    rivals = higher_members - listed if graph.complemented else listed
    return subset & (rivals == 0)
