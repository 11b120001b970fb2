"""Branch and bound for a heavy clique among one vertex's later neighbours, on sets of bits."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.specialists.graphs.bits import WORD, Bits, first_bits, lowest_one, toggle_bit
from algorithms.specialists.graphs.candidates import Answer
from algorithms.specialists.graphs.core_order import CoreOrder
from problems.kernels.words import item_at

_ABSENT = -1
_WORDS_PER_MOVE = 256


@compiled
class CliqueTree(NamedTuple):
    """The search tree for one neighbourhood.

    A clique has at most one vertex of each colour, so a greedy colouring bounds a branch.
    """

    given_weights: NDArray[np.int64]
    answer: Answer
    numbers: NDArray[np.int32]
    """For each vertex of the graph, its number in the neighbourhood while that is loaded."""
    vertices: NDArray[np.uint32]
    weights: NDArray[np.int64]
    rows: Bits
    candidates: Bits
    """For each depth, the vertices that could extend the path."""
    uncoloured: Bits
    colourable: Bits
    branches: NDArray[np.uint32]
    """A stack of the vertices still to try, those of each depth above its floor."""
    bounds: NDArray[np.int64]
    """What the clique could weigh in each branch, or in any below it at that depth."""
    floors: NDArray[np.int64]
    path: NDArray[np.uint32]
    state: Scalars

    def load(self, run: Run, cores: CoreOrder, root: int) -> None:
        first = item_at(cores.starts, root)
        size = item_at(cores.later_ends, root) - first
        words = self.state.words = (size + WORD - 1) // WORD
        for word in range(size * words):
            self.rows[word] = 0
        for word in range(words):
            self.candidates[word] = first_bits(size - word * WORD)
        for local in range(size):
            vertex = item_at(cores.later, first + local)
            self.vertices[local], self.numbers[vertex] = vertex, local
            self.weights[local] = self.given_weights[vertex]
            for place in range(cores.starts[vertex], cores.later_ends[vertex]):
                other = item_at(self.numbers, cores.later[place])
                if other != _ABSENT:
                    toggle_bit(self.rows, local * words * WORD + other)
                    toggle_bit(self.rows, other * words * WORD + local)
        for local in range(size):
            self.numbers[self.vertices[local]] = _ABSENT
        run.spend(size)

    def explore(self, run: Run, root: int, nodes: int) -> bool:
        """Branch and bound. True if this many nodes rule out any heavier clique with the root."""
        state, words = self.state, self.state.words
        weight = item_at(self.given_weights, root)
        depth = state.top = 0
        for _ in range(nodes):
            self.floors[depth] = state.top
            is_leaf = self._list_branches(run, depth, weight) == 0
            if is_leaf and weight > state.best:
                self.report(run, root, depth, weight)
            while state.top == self.floors[depth] or self.bounds[state.top - 1] <= state.best:
                if depth == 0:
                    return True
                state.top = item_at(self.floors, depth)
                depth -= 1
                weight -= item_at(self.weights, self.path[depth])
            if run.over():
                break
            state.top -= 1
            vertex = item_at(self.branches, state.top)
            toggle_bit(self.candidates, depth * words * WORD + vertex)
            for word in range(words):
                left = item_at(self.candidates, depth * words + word)
                row = item_at(self.rows, vertex * words + word)
                self.candidates[(depth + 1) * words + word] = left & row
            self.path[depth] = vertex
            weight += item_at(self.weights, vertex)
            depth += 1
        return False

    def report(self, run: Run, root: int, depth: int, weight: int) -> None:
        self.state.best = weight
        self.answer.clear()
        self.answer.put(root, True)
        for index in range(depth):
            self.answer.put(self.vertices[self.path[index]], True)
        self.answer.report(run, weight)

    def _list_branches(self, run: Run, depth: int, weight: int) -> int:
        """Colour and count the candidates, and stack those that could beat the best."""
        words = self.state.words
        for word in range(words):
            self.uncoloured[word] = item_at(self.candidates, depth * words + word)
        bound, count = weight, 0
        for first in range(words):
            while self.uncoloured[first]:
                floor = self.state.top
                bound += self._stack_colour(first)
                count += self.state.top - floor
                if bound <= self.state.best:
                    self.state.top = floor
                for branch in range(floor, self.state.top):
                    self.bounds[branch] = bound
        run.spend(1 + count * words // _WORDS_PER_MOVE)
        return count

    def _stack_colour(self, first: int) -> int:
        """Stack uncoloured vertices with no edge among them, and give the heaviest's weight."""
        words = self.state.words
        for word in range(first, words):
            self.colourable[word] = self.uncoloured[word]
        heaviest = 0
        for word in range(first, words):
            while self.colourable[word]:
                vertex = word * WORD + lowest_one(item_at(self.colourable, word))
                toggle_bit(self.uncoloured, vertex)
                toggle_bit(self.colourable, vertex)
                for rest in range(word, words):
                    self.colourable[rest] &= ~item_at(self.rows, vertex * words + rest)
                heaviest = max(heaviest, item_at(self.weights, vertex))
                self.branches[self.state.top] = vertex
                self.state.top += 1
        return heaviest


def new_clique_tree(weights: NDArray[np.int64], answer: Answer, most: int) -> CliqueTree:
    """A tree for neighbourhoods of at most this many vertices."""
    words = -(-most // WORD)
    branches = most * (most + 1) // 2
    return CliqueTree(
        given_weights=weights,
        answer=answer,
        numbers=np.full(len(weights), _ABSENT, np.int32),
        vertices=np.zeros(most, np.uint32),
        weights=np.zeros(most, np.int64),
        rows=np.zeros(most * words, np.int64),
        candidates=np.zeros((most + 1) * words, np.int64),
        uncoloured=np.zeros(words, np.int64),
        colourable=np.zeros(words, np.int64),
        branches=np.zeros(branches, np.uint32),
        bounds=np.zeros(branches, np.int64),
        floors=np.zeros(most + 1, np.int64),
        path=np.zeros(most, np.uint32),
        state=Scalars(best=0, words=0, top=0),
    )
