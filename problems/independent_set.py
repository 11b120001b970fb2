"""Maximum independent set: a clique of the complement, which is never built."""

from problems.data.graph import Graph
from problems.max_clique import MaxClique


class IndependentSet(MaxClique):
    objective_name = "set size"
    model_outgrows_data = False
    answer_format = "pace"
    _meaning_of_loops = "Looped vertices are never chosen"

    def __init__(self, graph: Graph, penalty: str = "count", weights: str | None = None) -> None:
        super().__init__(graph.complement(), penalty, weights)

    def input_graph(self) -> Graph:
        return self.graph.complement()

    @staticmethod
    def _conflicts(graph: Graph) -> Graph:
        return graph.complement()
