"""Maximum clique. U = n - |S|, plus n and the number of missing edges if S is no clique."""

import numpy as np

from problems.data.graph import Graph
from problems.feasibility.penalties import is_graded
from problems.kernels.conflicts import ConflictKernels
from problems.problem import Kernel, Problem, Subset
from problems.sources.generators import GRAPH_GENERATORS


class MaxClique(Problem):
    """The `graded` penalty is twice the missing edges, so every local optimum is a clique."""

    data_type = Graph
    generators = GRAPH_GENERATORS
    objective_name = "clique size"
    maximise = True

    def __init__(self, graph: Graph, penalty: str = "count") -> None:
        self.graph = graph
        self.n = graph.n
        self._graded = is_graded(penalty)
        self._kernels = ConflictKernels(graph.complement(), chosen=True, graded=self._graded)

    def utility(self, subset: Subset) -> int:
        missing = self._missing_edges(subset)
        penalty = 2 * missing if self._graded or not missing else self.n + missing
        return self.n - self.objective(subset) + penalty

    def objective(self, subset: Subset) -> int:
        return int(np.count_nonzero(subset))

    def feasible(self, subset: Subset) -> bool:
        return self._missing_edges(subset) == 0

    def target(self, optimum: float) -> float:
        return self.n - optimum

    def repaired(self, subset: Subset) -> Subset:
        return self.graph.complement().independent_part(subset)

    def kernel(self, scans: bool) -> Kernel:
        return self._kernels.new()

    def _missing_edges(self, subset: Subset) -> int:
        size = self.objective(subset)
        return size * (size - 1) // 2 - self.graph.edges_within(subset)
