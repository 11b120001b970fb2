"""Two layouts for edge weights. An arc's tail, as a member, adds its weight to the head's score.

`add` also lists the members that the vertex is in conflict with, as arc << 32 | head.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import compiled
from algorithms.specialists.graphs.bits import WORD, Bits, has_bit, lowest_one, without_lowest_one
from problems import Graph
from problems.kernels.lanes import get_lanes, lane_array, padded, set_lanes, to_bits
from problems.kernels.words import INDEX, item_at


@compiled
class ArcLists(NamedTuple):
    starts: NDArray[np.uint32]
    heads: NDArray[np.uint16]
    twins: NDArray[np.uint32]
    units: NDArray[np.uint32]
    """What one of edge weight adds to a vertex's score: the more, the lighter the vertex."""
    values: NDArray[np.uint32]
    scores: NDArray[np.uint32]

    def add(self, vertex: int, members: Bits, found: NDArray[np.int64], count: int) -> int:
        for arc in range(item_at(self.starts, vertex), item_at(self.starts, vertex + 1)):
            head = item_at(self.heads, arc)
            self.scores[head] = item_at(self.scores, head) + item_at(self.values, arc) & 0xFFFFFFFF
            found[count & INDEX] = arc << 32 | head
            count += int(has_bit(members, head))
        return count

    def subtract(self, vertex: int) -> None:
        for arc in range(item_at(self.starts, vertex), item_at(self.starts, vertex + 1)):
            head = item_at(self.heads, arc)
            self.scores[head] = item_at(self.scores, head) - item_at(self.values, arc) & 0xFFFFFFFF

    def twin(self, arc: int, tail: int, head: int) -> int:
        return item_at(self.twins, arc)

    def unit(self, vertex: int) -> int:
        return item_at(self.units, vertex)

    def cut(self, share_kept: float) -> int:
        """Cut each edge's weight down to this share, and return the weight of all edges."""
        total = 0
        for arc in range(len(self.values)):
            unit = self.unit(item_at(self.heads, arc))
            weight = max(1, int(item_at(self.values, arc) // unit * share_kept))
            self.values[arc] = weight * unit
            total += weight
        return total // 2


@compiled
class ArcMatrix(NamedTuple):
    """Edge weights as a matrix, for dense graphs without vertex weights. Zero is no edge."""

    values: NDArray[np.uint16]
    scores: NDArray[np.uint16]
    rivals: Bits
    clashing_words: NDArray[np.uint32]

    def add(self, vertex: int, members: Bits, found: NDArray[np.int64], count: int) -> int:
        row = vertex * len(self.scores)
        clashes = 0
        for word in range(len(members)):
            weights = get_lanes(self.values, row + word * WORD, WORD)
            set_lanes(self.scores, word * WORD, get_lanes(self.scores, word * WORD, WORD) + weights)
            self.rivals[word] = to_bits(weights != 0) & item_at(members, word)
        for word in range(len(members)):
            self.clashing_words[clashes & INDEX] = word
            clashes += int(item_at(self.rivals, word) != 0)
        for clash in range(clashes):
            word = item_at(self.clashing_words, clash)
            rivals = item_at(self.rivals, word)
            while rivals:
                head = word * WORD + lowest_one(rivals)
                rivals = without_lowest_one(rivals)
                found[count & INDEX] = row + head << 32 | head
                count += 1
        return count

    def subtract(self, vertex: int) -> None:
        for start in range(0, len(self.scores), WORD):
            weights = get_lanes(self.values, vertex * len(self.scores) + start, WORD)
            set_lanes(self.scores, start, get_lanes(self.scores, start, WORD) - weights)

    def twin(self, arc: int, tail: int, head: int) -> int:
        return head * len(self.scores) + tail

    def unit(self, vertex: int) -> int:
        return 1

    def cut(self, share_kept: float) -> int:
        total, sixteen_bit_share = 0, int(share_kept * 2**16)
        for arc in range(len(self.values)):
            old = item_at(self.values, arc)
            weight = max(min(old, 1), old * sixteen_bit_share >> 16)
            self.values[arc] = weight
            total += weight
        return total // 2


def new_arc_lists(graph: Graph, units: NDArray[np.uint32]) -> ArcLists:
    heads = graph.neighbours.astype(np.uint16)
    twins = np.argsort(heads, kind="stable").astype(np.uint32)  # As the lists are sorted.
    scores = lane_array(graph.n, np.uint32, WORD)
    return ArcLists(graph.starts.astype(np.uint32), heads, twins, units, units[heads], scores)


def new_arc_matrix(graph: Graph) -> ArcMatrix:
    width = padded(graph.n, WORD)
    values = lane_array(graph.n * width, np.uint16, WORD)
    values[(np.arange(graph.n) * width).repeat(np.diff(graph.starts)) + graph.neighbours] = 1
    words = width // WORD
    scratch = np.zeros(words, np.int64), np.zeros(words + 1, np.uint32)
    return ArcMatrix(values, lane_array(graph.n, np.uint16, WORD), *scratch)
