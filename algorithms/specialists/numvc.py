"""NuMVC, by Cai, Su, Luo and Sattar: two-stage exchanges, and edge weights with forgetting.

It is told here in terms of the vertices outside the cover, and extended to vertex weights.
"""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms import Descent, Run, Specialist, require_between, require_count
from algorithms.specialists.graphs.bits import has_bit
from algorithms.specialists.graphs.candidates import Answer, Candidates, too_many_to_list
from algorithms.specialists.graphs.weighted_edges import (
    MOST_VERTICES,
    WeightedEdges,
    new_weighted_edges,
)
from problems.forms import ConflictGraph
from problems.kernels.compiled import compiled, rarely
from problems.kernels.words import item_at


@compiled
class _NuMVC(NamedTuple):
    edges: WeightedEdges
    answer: Answer
    total_weight: int
    most_edge_weight: float
    share_kept: float
    stagnation: int

    def descend(self, run: Run) -> None:
        edges, state = self.edges, self.edges.state
        self._load(run)
        best = last_evicted = -1
        stale_moves = 0
        while stale_moves < self.stagnation and not run.over():
            stale_moves += 1
            if rarely(state.conflicts == 0 and state.weight > best):
                best, stale_moves = state.weight, 0
                self._report(run)
                continue
            leaver = self._leaver(run, best)
            if leaver < 0:
                edges.take(edges.cheapest_outsider(run, last_evicted))
            else:
                edges.evict(leaver)
                edges.weigh_conflicts()
                if rarely(state.edge_weight >= self.most_edge_weight or state.is_near_overflow):
                    edges.forget(self.share_kept)
                last_evicted = leaver
            run.spend(1)

    def _leaver(self, run: Run, best: int) -> int:
        """An end of a random conflict, if the set outweighs the best without it, or else -1."""
        state, weights = self.edges.state, self.edges.weights
        is_full = state.size == len(weights)
        if state.conflicts == 0 or (state.weight <= best + 1 and not is_full):
            return -1
        vertex = self.edges.worse_end(run.random.below(state.conflicts))
        return vertex if is_full or state.weight - item_at(weights, vertex) > best else -1

    def _load(self, run: Run) -> None:
        """Take from the run's set each vertex that fits, and then from the rest."""
        self.edges.clear()
        n = len(self.edges.weights)
        for turn in range(2 * n):
            vertex = turn % n
            if self.answer.is_in(run, vertex) == (turn < n) and self.edges.is_free(vertex):
                self.edges.take(vertex)

    def _report(self, run: Run) -> None:
        for vertex in range(len(self.edges.weights)):
            self.answer.put(vertex, has_bit(self.edges.members, vertex))
        self.answer.report(run, self.edges.state.weight)
        self.answer.prove(run, self.total_weight)


@dataclass(frozen=True)
class NuMVC(Specialist, Descent):
    needs = ConflictGraph

    gamma: float = 0.5
    """Edge weights are cut back when their mean reaches gamma times n."""
    rho: float = 0.3
    """The share of its weight that an edge then keeps."""
    stagnation: int = 1_000_000_000
    """Give up after this many moves in a row without a better cover."""

    def __post_init__(self) -> None:
        require_between(self, "gamma", 0)
        require_between(self, "rho", 0, 0.9)
        require_count(self, "stagnation", least=1)

    def declines(self, problem: ConflictGraph) -> str | None:
        if problem.n > MOST_VERTICES:
            return f"it scans all vertices in each step, and takes at most {MOST_VERTICES:,}"
        return too_many_to_list(problem.conflict_graph(), "conflicting")

    def descent(self, n: int) -> _NuMVC:
        conflicts = Candidates.of(self.problem)
        graph = conflicts.graph
        return _NuMVC(
            new_weighted_edges(conflicts),
            conflicts.answer,
            int(conflicts.weights.sum()),
            max(self.gamma * graph.n, 2.0) * graph.edge_count,  # No mean is below 1.
            self.rho,
            self.stagnation,
        )
