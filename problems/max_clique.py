"""Maximum clique. U = n - |S|, plus n and the number of missing edges if S is no clique."""

from dataclasses import replace

from problems.data.graph import Graph
from problems.data.whole_numbers import scaled_cost
from problems.forms import ConflictGraph


class MaxClique(ConflictGraph):
    """The heaviest clique. Under `graded`, a missing edge costs 2, so local optima are cliques."""

    objective_name = "clique size"
    maximise = True
    answer_format = "clique"
    model_outgrows_data = True

    def __init__(self, graph: Graph, penalty: str = "count", weights: str | None = None) -> None:
        super().__init__(graph, penalty, weights)
        self.total_weight = self._task.total_weight

    def target(self, optimum: float) -> float:
        return self.total_weight + scaled_cost(-optimum, self.scale)

    @staticmethod
    def _conflicts(graph: Graph) -> Graph:
        return replace(graph.complement(), loops=None)
