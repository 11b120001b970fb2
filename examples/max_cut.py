"""Maximum cut: U is minus the number of edges that leave the subset."""

from typing import NamedTuple

import numpy as np

from problems import Graph, Problem, Scalars, compiled, lane_array, read_only


@compiled
class Cut(NamedTuple):
    starts: np.ndarray
    neighbours: np.ndarray
    offsets: np.ndarray  # What flipping each vertex adds to U.
    state: Scalars
    tries_before_scan: int = 8

    def load(self, subset):
        cut_ends = 0
        for vertex in range(len(subset)):
            self.offsets[vertex] = 0
            for arc in range(self.starts[vertex], self.starts[vertex + 1]):
                is_cut = subset[vertex] != subset[self.neighbours[arc]]
                self.offsets[vertex] += 1 if is_cut else -1
                cut_ends += int(is_cut)
        self.state.utility = -(cut_ends // 2)

    def utility(self, subset):
        return self.state.utility

    scan = utility  # The offsets are always up to date.

    def probe(self, subset, vertex):
        return self.state.utility + self.offsets[vertex]

    def flip(self, subset, vertex):  # The subset still shows the state before the flip.
        self.state.utility += self.offsets[vertex]
        self.offsets[vertex] = -self.offsets[vertex]
        for arc in range(self.starts[vertex], self.starts[vertex + 1]):
            other = self.neighbours[arc]
            self.offsets[other] += 2 if subset[vertex] == subset[other] else -2


class MaxCut(Problem):
    data_type = Graph  # So every graph format can be read.

    def __init__(self, graph):
        self.graph, self.n = graph, graph.n

    def utility(self, subset):  # From scratch: the oracle for the kernel and for stored rows.
        uncut = self.graph.edges_within(subset) + self.graph.edges_within(~subset)
        return uncut - self.graph.edge_count

    def kernel(self, scans):
        starts, neighbours = read_only(self.graph.starts), read_only(self.graph.neighbours)
        return Cut(starts, neighbours, lane_array(self.n, np.int32), Scalars(utility=0))
