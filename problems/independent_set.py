"""Maximum independent set: a clique of the complement, which is never built."""

from problems.data.graph import Graph
from problems.max_clique import MaxClique


class IndependentSet(MaxClique):
    objective_name = "set size"

    def __init__(self, graph: Graph, penalty: str = "count") -> None:
        super().__init__(graph.complement(), penalty)
