"""Minimum dominating set: the fewest vertices such that all others have a neighbour among them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from problems.constraints.space import Space
from problems.data.effective_instances import effective_graph, vertex_weights, weight_scale
from problems.data.graph import Graph
from problems.data.set_system import SetSystem
from problems.forms.form import Restriction
from problems.forms.sets import sets_left
from problems.instance import Instance
from problems.problem import Subset
from problems.set_cover import SetCover
from problems.sources.generators import GRAPH_GENERATORS


class DominatingSet(SetCover):
    """Set covering, in which each vertex is a column that covers itself and its neighbours."""

    data_type = Graph
    generators = GRAPH_GENERATORS
    objective_name = "set size"
    file_formats = ("pace", "dimacs", "metis", "hgr", "scp")

    def __init__(self, graph: Graph, penalty: str = "tight", weights: str | None = None) -> None:
        self.graph = graph
        self.weights = vertex_weights(graph, weights)
        if weights:
            self.objective_name = "set weight"
        costs = np.ones(graph.n, np.int64) if self.weights is None else self.weights
        rows, columns = (np.concatenate([ends, np.arange(graph.n)]) for ends in graph.arcs())
        sets = SetSystem.from_pairs(graph.n, costs, rows, columns)
        super().__init__(sets.in_units_of(weight_scale(graph, weights)), penalty)

    @classmethod
    def effective_instance(cls, instance: Instance, parameters: Mapping[str, Any]) -> Instance:
        return effective_graph(instance, parameters.get("weights"))

    def input_graph(self) -> Graph:
        return self.graph

    def restrictions(self, space: Space, toll: int = 0) -> Iterator[Restriction]:
        """First a cover. Then a graph of its columns, its rows, and a hub with a leaf.

        The hub dominates the columns, and a chosen row stands for one of its columns.
        """
        yield from super().restrictions(space, toll)
        if space.is_bounded:
            return
        sets, cost = sets_left(self.sets, space, toll)
        (starts, columns), n, hub = sets.by_row(), sets.n, sets.n + sets.row_count
        spokes = [(vertex, hub) for vertex in (*range(n), hub + 1)]
        edges = np.vstack([np.column_stack([sets.column_of_entry, n + sets.rows]), spokes])
        stand_ins = np.append(np.arange(n), columns[starts[:-1]]).astype(np.int64)
        graph = replace(
            Graph.from_edges(hub + 2, edges), weights=np.append(sets.costs[stand_ins], [1, 1])
        )

        def lift(subset: Subset) -> Subset:
            return space.whole(np.isin(np.arange(n), stand_ins[subset[:hub]]))

        form = DominatingSet(graph, weights=None if self.weights is None else "file")
        yield Restriction(form, cost - 1, replace(space, start=None), lift, may_gain=True)
