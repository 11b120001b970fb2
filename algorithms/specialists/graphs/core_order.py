"""A degeneracy order, in which no vertex has more later neighbours than its core number."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from problems import Graph, compiled, read_only
from problems.kernels.words import item_at, list_at

_ARCS_PER_MOVE = 16


@compiled
class CoreOrder(NamedTuple):
    starts: NDArray[np.int64]
    neighbours: NDArray[np.uint32]
    order: NDArray[np.uint32]
    places: NDArray[np.uint32]
    degrees: NDArray[np.int32]
    bucket_starts: NDArray[np.int64]
    later: NDArray[np.uint32]
    """From `starts[v]` to `later_ends[v]`, the neighbours after v in the order, the last first."""
    later_ends: NDArray[np.int64]

    def compute(self, run: Run) -> None:
        """Peel off a vertex of lowest degree, again and again, with Batagelj and Zaversnik's bins.

        It is incomplete if the run is over.
        """
        self._sort_by_degree()
        for place in range(len(self.order)):
            vertex = item_at(self.order, place)
            for neighbour in list_at(self.neighbours, self.starts, vertex):
                if self.degrees[neighbour] > self.degrees[vertex]:
                    self._lower_degree(neighbour)
            if self._ends_after(run, vertex):
                return
        for place in range(len(self.order) - 1, -1, -1):
            vertex = item_at(self.order, place)
            for neighbour in list_at(self.neighbours, self.starts, vertex):
                if self.places[neighbour] < place:
                    self.later[self.later_ends[neighbour]] = vertex
                    self.later_ends[neighbour] += 1
            if self._ends_after(run, vertex):
                return

    def _ends_after(self, run: Run, vertex: int) -> bool:
        degree = item_at(self.starts, vertex + 1) - item_at(self.starts, vertex)
        run.spend(1 + degree // _ARCS_PER_MOVE)
        return run.over()

    def _sort_by_degree(self) -> None:
        for degree in range(len(self.bucket_starts)):
            self.bucket_starts[degree] = 0
        for vertex in range(len(self.order)):
            self.later_ends[vertex] = self.starts[vertex]
            self.degrees[vertex] = self.starts[vertex + 1] - self.starts[vertex]
            self.bucket_starts[self.degrees[vertex]] += 1
        for degree in range(1, len(self.bucket_starts)):
            self.bucket_starts[degree] += self.bucket_starts[degree - 1]
        for vertex in range(len(self.order)):
            self.bucket_starts[self.degrees[vertex]] -= 1
            self._put(vertex, self.bucket_starts[self.degrees[vertex]])

    def _lower_degree(self, vertex: int) -> None:
        front = self.bucket_starts[self.degrees[vertex]]
        self._put(self.order[front], self.places[vertex])
        self._put(vertex, front)
        self.bucket_starts[self.degrees[vertex]] += 1
        self.degrees[vertex] -= 1

    def _put(self, vertex: int, place: int) -> None:
        self.order[place] = vertex
        self.places[vertex] = place


def new_core_order(graph: Graph) -> CoreOrder:
    n = graph.n
    return CoreOrder(
        starts=read_only(graph.starts),
        neighbours=read_only(graph.neighbours),
        order=np.zeros(n, np.uint32),
        places=np.zeros(n, np.uint32),
        degrees=np.zeros(n, np.int32),
        bucket_starts=np.zeros(np.diff(graph.starts).max(initial=0) + 1, np.int64),
        later=np.zeros(len(graph.neighbours), np.uint32),
        later_ends=np.zeros(n, np.int64),
    )


def most_later_neighbours(graph: Graph) -> int:
    """A bound on the core numbers: the largest h such that h vertices have degree h or more."""
    degrees = np.diff(graph.starts)
    degrees = graph.n - 1 - degrees if graph.complemented else degrees
    at_least = np.bincount(degrees, minlength=1)[::-1].cumsum()[::-1]
    return int(np.count_nonzero(at_least[1:] >= np.arange(1, len(at_least))))
