"""Maximum independent set: a clique of the complement, which is never built."""

from collections.abc import Mapping
from typing import Any

from problems.data.graph import Graph
from problems.data.posing import posed_graph
from problems.instance import Instance
from problems.max_clique import MaxClique


class IndependentSet(MaxClique):
    objective_name = "set size"

    def __init__(self, graph: Graph, penalty: str = "count", weights: str | None = None) -> None:
        super().__init__(graph.complement(), penalty, weights)

    @classmethod
    def posed(cls, instance: Instance, parameters: Mapping[str, Any]) -> Instance:
        return posed_graph(instance, parameters.get("weights"), "Looped vertices are never chosen")

    @staticmethod
    def _conflicts(graph: Graph) -> Graph:
        return graph.complement()
