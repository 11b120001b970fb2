"""The part of a graph where edges most outnumber gaps: U is the gaps inside, less the edges."""

from typing import NamedTuple

import numpy as np

from problems import Graph, Problem, Scalars, compiled, read_only


@compiled
class Part(NamedTuple):
    starts: np.ndarray
    neighbours: np.ndarray
    links: np.ndarray  # For each vertex, its neighbours in the subset.
    state: Scalars

    def load(self, subset):
        self.state.size = self.state.utility = 0
        for vertex in range(len(subset)):
            self.links[vertex] = 0
        for vertex in range(len(subset)):
            if subset[vertex]:
                self.change(vertex, 1)

    def utility(self, subset):
        return self.state.utility

    def probe(self, subset, vertex):
        return self.after(vertex, -1 if subset[vertex] else 1)

    def flip(self, subset, vertex):  # The subset still shows the state before the flip.
        self.change(vertex, -1 if subset[vertex] else 1)

    def after(self, vertex, growth):
        others = self.state.size + min(growth, 0)
        return self.state.utility + growth * (others - 2 * self.links[vertex])

    def change(self, vertex, growth):
        self.state.utility = self.after(vertex, growth)
        self.state.size += growth
        for arc in range(self.starts[vertex], self.starts[vertex + 1]):
            self.links[self.neighbours[arc]] += growth


class DensestPart(Problem):
    data_type = Graph  # So every graph format can be read.

    def __init__(self, graph):
        self.graph, self.n = graph, graph.n

    def utility(self, subset):  # From scratch: the oracle for the kernel and for stored rows.
        size = int(subset.sum())
        return size * (size - 1) // 2 - 2 * self.graph.edges_within(subset)

    def kernel(self, scans):
        starts, neighbours = read_only(self.graph.starts), read_only(self.graph.neighbours)
        return Part(starts, neighbours, np.zeros(self.n, np.int64), Scalars(size=0, utility=0))
