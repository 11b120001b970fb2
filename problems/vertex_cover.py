"""Minimum vertex cover. U = |S|, plus n and the number of uncovered edges if there are any."""

import numpy as np

from problems.data.graph import Graph
from problems.feasibility.penalties import is_graded
from problems.kernels.conflicts import ConflictKernels
from problems.problem import Kernel, Problem, Subset
from problems.sources.generators import GRAPH_GENERATORS


class VertexCover(Problem):
    """The `graded` penalty is twice the uncovered edges, so every local optimum is a cover.

    Under the paper's, covering one edge by one more vertex is a tie, and on a large sparse graph
    a search drifts among infeasible subsets for ever.
    """

    data_type = Graph
    generators = GRAPH_GENERATORS
    objective_name = "cover size"

    def __init__(self, graph: Graph, penalty: str = "count") -> None:
        self.graph = graph
        self.n = graph.n
        self._graded = is_graded(penalty)
        self._kernels = ConflictKernels(graph, chosen=False, graded=self._graded)

    def utility(self, subset: Subset) -> int:
        uncovered = self.graph.edges_within(~subset)
        penalty = 2 * uncovered if self._graded or not uncovered else self.n + uncovered
        return self.objective(subset) + penalty

    def objective(self, subset: Subset) -> int:
        return int(np.count_nonzero(subset))

    def feasible(self, subset: Subset) -> bool:
        return self.graph.edges_within(~subset) == 0

    def repaired(self, subset: Subset) -> Subset:
        return ~self.graph.independent_part(~subset)

    def kernel(self, scans: bool) -> Kernel:
        return self._kernels.new()
