"""Maximum cut: U is minus the weight of the edges that leave the subset."""

from types import MappingProxyType

import numpy as np

from problems.data.graph import Graph
from problems.data.quadratic_form import QuadraticForm
from problems.data.weighted_graph import WeightedGraph
from problems.qubo import Qubo
from problems.sources.generators import GRAPH_GENERATORS
from problems.sources.generators.random_quadratics import random_cut


class MaxCut(Qubo):
    """An edge between x and y is cut x + y - 2xy times."""

    data_type = WeightedGraph
    generators = MappingProxyType({**GRAPH_GENERATORS, "random_cut": random_cut})
    objective_name = "cut"
    maximise = True
    file_formats = ("gset",)

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        tails, heads = graph.arcs()
        weights, scale = np.ones(len(tails), np.int64), 1
        if isinstance(graph, WeightedGraph):
            weights, scale = graph.edge_weights, graph.scale
        degrees = np.zeros(graph.n, np.int64)
        np.add.at(degrees, tails, weights)
        starts = np.searchsorted(tails, np.arange(graph.n + 1))
        form = QuadraticForm(degrees, starts, heads.astype(np.uint32), -2 * weights, scale)
        super().__init__(form, maximise=True)
