"""Maximum clique. U = n - |S|, plus n and the number of missing edges if S is no clique."""

import numpy as np

from problems.generators import GRAPH_GENERATORS
from problems.graph import Graph
from problems.kernels.conflicts import ConflictKernels
from problems.problem import Kernel, Problem, Subset


class MaxClique(Problem):
    data_type = Graph
    generators = GRAPH_GENERATORS
    objective_name = "clique size"
    maximise = True

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.n = graph.n
        self._kernels = ConflictKernels(graph.complement(), chosen=True)

    def utility(self, subset: Subset) -> int:
        missing = self._missing_edges(subset)
        return self.n - self.objective(subset) + (self.n + missing if missing else 0)

    def objective(self, subset: Subset) -> int:
        return int(np.count_nonzero(subset))

    def feasible(self, subset: Subset) -> bool:
        return self._missing_edges(subset) == 0

    def target(self, optimum: float) -> float:
        return self.n - optimum

    def kernel(self, scans: bool) -> Kernel:
        return self._kernels.new()

    def _missing_edges(self, subset: Subset) -> int:
        size = self.objective(subset)
        return size * (size - 1) // 2 - self.graph.edges_within(subset)
