"""A set of vertices that may hold conflicts, and a weight on each edge that says how much."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run
from algorithms.specialists.graphs.arc_weights import new_arc_lists, new_arc_matrix
from algorithms.specialists.graphs.bits import WORD, Bits, first_bits, has_bit, toggle_bit
from algorithms.specialists.graphs.candidates import Candidates, listed
from algorithms.specialists.graphs.shortlist import Shortlist, new_shortlist
from problems.kernels.compiled import Scalars, compiled, rarely
from problems.kernels.lanes import highest_value
from problems.kernels.words import INDEX, item_at

MOST_VERTICES = 1 << 16

_VERTEX = MOST_VERTICES - 1
_MOST_TIES = 16
_MEAN_UNIT = 32
_LARGEST_UNIT = 4096
_LARGEST_MATRIX = 4096
_SPARSEST_MATRIX = 1 / 40


@compiled
class WeightedEdges(NamedTuple):
    """A set of vertices with its conflicts, which are the edges that its complement leaves bare.

    A vertex's score sums its arcs from members. Scores only steer, and may wrap around.
    """

    arcs: Any
    """Either class of arc_weights.py."""
    weights: NDArray[np.int64]
    members: Bits
    outsiders: Bits
    ties: Shortlist
    stamps: NDArray[np.int64]
    """When each vertex last moved, with its own number in the low bits."""
    may_leave: NDArray[np.bool_]
    """Whether a neighbour has moved since the member came in: configuration checking."""
    conflicts: NDArray[np.int64]
    """The uncovered edges, each as an arc, its tail and its head in 32, 16 and 16 bits."""
    state: Scalars

    def clear(self) -> None:
        for word in range(len(self.members)):
            self.members[word] = 0
            self.outsiders[word] = first_bits(len(self.weights) - word * WORD)
        for vertex in range(len(self.weights)):
            self.stamps[vertex] = vertex
        self.state.weight = self.state.size = self.state.conflicts = self.state.clock = 0
        self.forget(0.0)

    def is_free(self, vertex: int) -> bool:
        """Whether no member is its neighbour, which holds for sure while all edges weigh 1."""
        return item_at(self.arcs.scores, vertex) == 0

    def take(self, vertex: int) -> None:
        self._note_move(vertex, 1)
        self.may_leave[vertex & _VERTEX] = False
        before = self.state.conflicts
        self.state.conflicts = self.arcs.add(vertex, self.members, self.conflicts, before)
        score = 0
        for index in range(before, self.state.conflicts):
            conflict = item_at(self.conflicts, index)
            self.conflicts[index & INDEX] = conflict | vertex << 16
            self.may_leave[conflict & _VERTEX] = True
            score += item_at(self.arcs.values, conflict >> 32)
        self.state.is_near_overflow |= score > highest_value(self.arcs.scores)

    def evict(self, vertex: int) -> None:
        self._note_move(vertex, -1)
        self.arcs.subtract(vertex)
        kept = 0
        for index in range(self.state.conflicts):
            conflict = item_at(self.conflicts, index)
            tail, head = conflict >> 16 & _VERTEX, conflict & _VERTEX
            self.may_leave[tail] |= head == vertex  # Its head may leave already.
            self.conflicts[kept & INDEX] = conflict
            kept += int((tail != vertex) & (head != vertex))
        self.state.conflicts = kept

    def cheapest_outsider(self, run: Run, tabu: int) -> int:
        """The oldest outsider with the lowest score. The tabu one only if there is no other."""
        ties, scores = self.ties, self.arcs.scores
        hides = tabu >= 0 and has_bit(self.outsiders, tabu)
        if hides:
            toggle_bit(self.outsiders, tabu)
        count = ties.keep(scores, self.outsiders, ties.lowest(scores, self.outsiders))
        if hides:
            toggle_bit(self.outsiders, tabu)
        if rarely(count == 0):
            return tabu
        first = run.random.below(count - _MOST_TIES + 1) if count > _MOST_TIES else 0
        oldest = item_at(self.stamps, ties.nth(first))
        for rank in range(first + 1, first + min(count, _MOST_TIES)):
            oldest = min(oldest, item_at(self.stamps, ties.nth(rank)))
        return oldest & _VERTEX

    def worse_end(self, index: int) -> int:
        """Of a conflict's ends that may leave, the one with the higher score, or the older.

        That is the head, which was a member before the tail.
        """
        conflict = item_at(self.conflicts, index)
        tail, head = conflict >> 16 & _VERTEX, conflict & _VERTEX
        tail_score = item_at(self.arcs.scores, tail) * int(self.may_leave[tail])
        return tail if tail_score > item_at(self.arcs.scores, head) else head

    def weigh_conflicts(self) -> None:
        for index in range(self.state.conflicts):
            conflict = item_at(self.conflicts, index)
            arc, tail, head = conflict >> 32, conflict >> 16 & _VERTEX, conflict & _VERTEX
            self._strengthen(arc, head)
            self._strengthen(self.arcs.twin(arc, tail, head), tail)
        self.state.edge_weight += self.state.conflicts

    def forget(self, share_kept: float) -> None:
        self.state.edge_weight = self.arcs.cut(share_kept)
        self.state.is_near_overflow = False
        for vertex in range(len(self.weights)):
            self.arcs.scores[vertex] = 0
        for vertex in range(len(self.weights)):
            if has_bit(self.members, vertex):
                # What it lists lands beyond the conflicts, and is dropped.
                self.arcs.add(vertex, self.members, self.conflicts, self.state.conflicts)

    def _strengthen(self, arc: int, head: int) -> None:
        arcs, highest = self.arcs, highest_value(self.arcs.scores)
        weight = item_at(arcs.values, arc) + arcs.unit(head)
        arcs.values[arc & INDEX] = weight
        arcs.scores[head] = item_at(arcs.scores, head) + arcs.unit(head) & highest
        self.state.is_near_overflow |= weight > highest // 2

    def _note_move(self, vertex: int, sign: int) -> None:
        toggle_bit(self.members, vertex)
        toggle_bit(self.outsiders, vertex)
        self.state.size += sign
        self.state.weight += sign * item_at(self.weights, vertex)
        self.state.clock += MOST_VERTICES
        self.stamps[vertex & _VERTEX] = self.state.clock | vertex


def new_weighted_edges(conflicts: Candidates) -> WeightedEdges:
    graph, weights = listed(conflicts.graph), conflicts.weights
    n, words = graph.n, -(-graph.n // WORD)
    arcs: Any
    if conflicts.is_weighted:
        units = np.clip(np.rint(_MEAN_UNIT * weights.mean() / weights), 1, _LARGEST_UNIT)
        arcs = new_arc_lists(graph, units.astype(np.uint32))
    elif n <= _LARGEST_MATRIX and len(graph.neighbours) >= _SPARSEST_MATRIX * n * n:
        arcs = new_arc_matrix(graph)
    else:
        arcs = new_arc_lists(graph, np.ones(n, np.uint32))
    counters = dict.fromkeys(["weight", "size", "conflicts", "clock", "edge_weight"], 0)
    return WeightedEdges(
        arcs=arcs,
        weights=weights,
        members=np.zeros(words, np.int64),
        outsiders=np.zeros(words, np.int64),
        ties=new_shortlist(n),
        stamps=np.zeros(n, np.int64),
        may_leave=np.zeros(n, np.bool_),
        conflicts=np.zeros(graph.edge_count + n + 1, np.int64),
        state=Scalars(**counters, is_near_overflow=False),
    )
