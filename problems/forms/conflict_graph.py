"""Clique, independent set and vertex cover as one form: heavy vertices, and no conflict."""

from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from problems.data.graph import Graph
from problems.forms.linear_rows import NO_LIMIT, Integers, LinearModel, LinearRows


class ConflictGraph(LinearRows):
    """Find a heavy set of vertices of which no two conflict. U is the weight of the others."""

    family = "graphs"
    file_formats = ("dimacs", "pace", "metis")
    penalty_is_exact = True
    chooses_the_set: ClassVar[bool] = True
    """Whether the subset is that set, and a clique of `graph`. A cover is all other vertices."""

    graph: Graph
    weights: Integers | None
    """None stands for a weight of 1 each."""
    looped: NDArray[np.bool_]
    """The vertices that conflict with themselves."""

    def conflict_graph(self) -> Graph:
        """The graph whose edges join the vertices that exclude each other."""
        return self.graph.complement() if self.chooses_the_set else self.graph

    def input_graph(self) -> Graph:
        """The graph that the problem was built from."""
        return self.graph

    def conflict_density(self) -> float:
        """The share of the pairs that exclude each other."""
        return 2 * self.conflict_graph().edge_count / self.n**2

    def linear_model(self) -> LinearModel:
        """A row for each conflict. That of a loop has its vertex twice."""
        tails, heads = self.conflict_graph().arcs()
        ends = np.column_stack([tails, heads])[tails < heads].ravel()
        ends = np.concatenate([ends, np.flatnonzero(self.looped).repeat(2)])
        entries, ones = (np.arange(len(ends)) // 2, ends, 1), np.ones(len(ends) // 2)
        weights = np.ones(self.n, np.int64) if self.weights is None else self.weights
        if not self.chooses_the_set:
            return LinearModel.from_entries(self.n, weights, entries, ones, NO_LIMIT)
        total = int(weights.sum())
        return LinearModel.from_entries(self.n, -weights, entries, -NO_LIMIT, ones, total)
