"""Minimum vertex cover. U = |S|, plus n and the number of uncovered edges if there are any."""

import numpy as np

from problems.generators import GRAPH_GENERATORS
from problems.graph import Graph
from problems.kernels.conflicts import ConflictKernels
from problems.problem import Kernel, Problem, Subset


class VertexCover(Problem):
    data_type = Graph
    generators = GRAPH_GENERATORS
    objective_name = "cover size"

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.n = graph.n
        self._kernels = ConflictKernels(graph, chosen=False)

    def utility(self, subset: Subset) -> int:
        uncovered = self.graph.edges_within(~subset)
        return self.objective(subset) + (self.n + uncovered if uncovered else 0)

    def objective(self, subset: Subset) -> int:
        return int(np.count_nonzero(subset))

    def feasible(self, subset: Subset) -> bool:
        return self.graph.edges_within(~subset) == 0

    def kernel(self, scans: bool) -> Kernel:
        return self._kernels.new()
