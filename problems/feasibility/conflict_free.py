"""Clique, independent set and vertex cover as one task: heavy vertices, and no conflict."""

import numpy as np
from numpy.typing import NDArray

from problems.data.graph import Graph
from problems.feasibility.penalties import is_graded
from problems.kernels.conflicts import ConflictKernels
from problems.kernels.weighted_conflicts import new_weighted_conflicts
from problems.problem import Kernel, Subset


class ConflictFree:
    """U for graphs. A conflict is an edge or loop among vertices whose membership is `chosen`.

    U is the weight of the other vertices, plus a penalty. Under `count` that is all weights
    together and one for each conflict. Under `graded`, each conflict outweighs any vertex.
    """

    def __init__(
        self, graph: Graph, chosen: bool, weights: NDArray[np.int64] | None, penalty: str
    ) -> None:
        self.looped = np.zeros(graph.n, np.bool_)
        if graph.loops is not None:
            self.looped[graph.loops] = True
        self._graph, self._chosen = graph, chosen
        self._weights = np.ones(graph.n, np.int64) if weights is None else weights
        self.total_weight = int(self._weights.sum())
        graded = is_graded(penalty)
        self._surcharge = 0 if graded else self.total_weight
        self._per_conflict = int(self._weights.max(initial=0)) + 1 if graded else 1
        is_plain = weights is None and graph.loops is None
        self._plain_kernels = ConflictKernels(graph, chosen, graded) if is_plain else None

    @property
    def is_strict(self) -> bool:
        return self._surcharge > 0

    def weight(self, subset: Subset) -> int:
        return int(self._weights @ subset)

    def conflicts(self, subset: Subset) -> int:
        members = subset == self._chosen
        return self._graph.edges_within(members) + int(np.count_nonzero(members & self.looped))

    def utility(self, subset: Subset) -> int:
        conflicts = self.conflicts(subset)
        penalty = self._surcharge + self._per_conflict * conflicts if conflicts else 0
        return self.weight(subset != self._chosen) + penalty

    def repaired(self, subset: Subset) -> Subset:
        return self._graph.independent_part((subset == self._chosen) & ~self.looped) == self._chosen

    def kernel(self) -> Kernel:
        return self._plain_kernels.new() if self._plain_kernels else self.kernel_for_any_graph()

    def kernel_for_any_graph(self) -> Kernel:
        return new_weighted_conflicts(
            self._graph,
            self._chosen,
            self._weights,
            self.looped,
            self._surcharge,
            self._per_conflict,
        )
