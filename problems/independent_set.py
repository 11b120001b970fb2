"""Maximum independent set: a clique of the complement, which is never built."""

from collections.abc import Mapping
from typing import Any

from problems.data.effective_instances import effective_graph
from problems.data.graph import Graph
from problems.instance import Instance
from problems.max_clique import MaxClique


class IndependentSet(MaxClique):
    objective_name = "set size"
    answer_format = "pace"

    def __init__(self, graph: Graph, penalty: str = "count", weights: str | None = None) -> None:
        super().__init__(graph.complement(), penalty, weights)

    @classmethod
    def effective_instance(cls, instance: Instance, parameters: Mapping[str, Any]) -> Instance:
        return effective_graph(
            instance, parameters.get("weights"), "Looped vertices are never chosen"
        )

    def input_graph(self) -> Graph:
        return self.graph.complement()

    @staticmethod
    def _conflicts(graph: Graph) -> Graph:
        return graph.complement()
