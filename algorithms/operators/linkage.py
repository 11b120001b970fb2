"""Linkage trees: clusters of the elements that vary together in a population."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import compiled
from algorithms.run.random_stream import RandomStream
from problems.kernels.words import count_ones

_TOLERANCE = 1e-6
"""A distance that is zero but for rounding."""


@compiled
class Clusters(NamedTuple):
    """Clusters as linked lists: c is `sizes[c]` elements from `heads[c]` along `successors`."""

    heads: NDArray[np.int64]
    sizes: NDArray[np.int64]
    successors: NDArray[np.int64]

    def insert(self, count: int, head: int, size: int) -> None:
        """Add a cluster to the first `count`, which stay in order of size."""
        while count > 0 and self.sizes[count - 1] > size:
            self.heads[count], self.sizes[count] = self.heads[count - 1], self.sizes[count - 1]
            count -= 1
        self.heads[count], self.sizes[count] = head, size


@compiled
class Linkage(NamedTuple):
    """Average linkage by nearest-neighbour chains. A group goes by its first element."""

    distances: NDArray[np.float32]
    self_information: NDArray[np.float64]
    """k log k, for each count k."""
    ones: NDArray[np.int64]
    groups: NDArray[np.int64]
    tails: NDArray[np.int64]
    sizes: NDArray[np.int64]
    chain: NDArray[np.int64]

    def learn(
        self, columns: NDArray[np.int64], members: int, into: Clusters, random: RandomStream
    ) -> int:
        """Write the clusters of a population's linkage tree `into`, and return their count.

        `columns` has a row of bits for each element, with a bit for each member. Left out are the
        root, and the halves of a cluster whose elements always go together.
        """
        groups = self._measure(columns, members, random)
        count = length = 0
        while groups > 1:
            if length == 0:
                self.chain[0], length = self.groups[0], 1
            last, before = self.chain[length - 1], self.chain[length - 2] if length > 1 else -1
            nearest = self._nearest(last, before, groups)
            if nearest != before:
                self.chain[length] = nearest
                length += 1
                continue
            if self.distances[last, before] > _TOLERANCE or groups == 2:
                into.insert(count, last, self.sizes[last])
                into.insert(count + 1, before, self.sizes[before])
                count += 2
            into.successors[self.tails[last]] = before
            self._merge(last, before, groups)
            groups, length = groups - 1, length - 2
        return count

    def _measure(self, columns: NDArray[np.int64], members: int, random: RandomStream) -> int:
        """Make each element a group, and set the distances to 2 - (H(a) + H(b)) / H(a, b)."""
        n, words, info = len(columns), (members + 63) // 64, self.self_information
        for a in range(n):
            place = random.below(a + 1)  # A random order breaks the ties.
            self.groups[a] = self.groups[place]
            self.groups[place], self.tails[a], self.sizes[a], self.ones[a] = a, a, 1, 0
            for word in range(words):
                self.ones[a] += count_ones(columns[a, word])
            in_a = self.ones[a]
            for b in range(a):
                in_b, both = self.ones[b], 0
                for word in range(words):
                    both += count_ones(columns[a, word] & columns[b, word])
                joint = info[members] - info[both] - info[in_a - both] - info[in_b - both]
                joint -= info[members - in_a - in_b + both]
                apart = 2 * info[members] - info[in_a] - info[members - in_a]
                apart -= info[in_b] + info[members - in_b]
                distance = 2 - apart / joint if joint > _TOLERANCE else 0.0
                self.distances[a, b] = self.distances[b, a] = distance
        return n

    def _nearest(self, group: int, favourite: int, groups: int) -> int:
        """The nearest other group. A tie goes to the favourite, or a chain could circle."""
        nearest = favourite
        for place in range(groups):
            other = self.groups[place]
            if other != group and (
                nearest < 0 or self.distances[group, other] < self.distances[group, nearest]
            ):
                nearest = other
        return nearest

    def _merge(self, kept: int, gone: int, groups: int) -> None:
        size = self.sizes[kept] + self.sizes[gone]
        for place in range(groups - 1):
            if self.groups[place] == gone:
                self.groups[place] = self.groups[groups - 1]
            other = self.groups[place]
            total = self.sizes[kept] * float(self.distances[kept, other])
            total += self.sizes[gone] * float(self.distances[gone, other])
            self.distances[kept, other] = self.distances[other, kept] = total / size
        self.sizes[kept], self.tails[kept] = size, self.tails[gone]


def new_linkage(n: int, most_members: int) -> Linkage:
    counts = np.arange(most_members + 1.0)
    ones, groups, tails, sizes, chain = np.zeros((5, n), np.int64)
    information = counts * np.log(np.maximum(counts, 1))
    return Linkage(np.zeros((n, n), np.float32), information, ones, groups, tails, sizes, chain)
