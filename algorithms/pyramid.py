"""Goldman and Punch's parameter-less population pyramid (P3)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Algorithm, Run, compiled
from algorithms.operators.linkage import Clusters, Linkage, new_linkage
from algorithms.operators.subsets import copy_subset
from problems import InputError, Subset
from problems.kernels.words import low_product, wrapping_sum

_LEVELS = 24
_WIDTH = 4096
"""In a full level, a newcomer replaces the oldest member."""
_MOST_ELEMENTS = 5000
_HASH_FACTOR = 0x2545F4914F6CDD1D
_ADDED, _LEARNT_FROM, _CLUSTERS = range(3)


@compiled
class _Pyramid(NamedTuple):
    linkage: Linkage
    columns: NDArray[np.int64]
    """By level and element, a bit for each member."""
    hashes: NDArray[np.int64]
    counts: NDArray[np.int64]
    trees: NDArray[np.int64]
    kept: Subset

    def search(self, run: Run) -> None:
        for level in range(_LEVELS):
            for count in range(3):
                self.counts[level, count] = 0
        while not run.over():
            run.restart()
            _climb(run)
            is_better = True
            for level in range(_LEVELS):
                if is_better and not run.over():
                    self._add(run, level)
                before = run.utility()
                self._mix(run, level)
                is_better = run.utility() < before

    def _members(self, level: int) -> int:
        return min(int(self.counts[level, _ADDED]), _WIDTH)

    def _clusters(self, level: int) -> Clusters:
        return Clusters(self.trees[level, 0], self.trees[level, 1], self.trees[level, 2])

    def _add(self, run: Run, level: int) -> None:
        """Add the run's subset to the level, unless some level holds it already."""
        code = 0
        for element in range(len(run.subset)):
            code = low_product(wrapping_sum(code, 1 + int(run.subset[element])), _HASH_FACTOR)
            code ^= (code >> 32) & 0xFFFFFFFF
        for other in range(_LEVELS):
            for member in range(self._members(other)):
                if self.hashes[other, member] == code:
                    return
        counts = self.counts[level]
        member = counts[_ADDED] % _WIDTH
        self.hashes[level, member] = code
        bit = np.int64(1) << (member & 63)
        for element in range(len(run.subset)):
            is_new_word = counts[_ADDED] < _WIDTH and bit == 1
            word = 0 if is_new_word else self.columns[level, element, member >> 6] & ~bit
            self.columns[level, element, member >> 6] = word | bit if run.subset[element] else word
        counts[_ADDED] += 1
        # A tree takes n^2 steps, so one for each newcomer would cost far more than the evaluations.
        if 4 * counts[_ADDED] >= 5 * counts[_LEARNT_FROM] and counts[_ADDED] > 1:
            counts[_LEARNT_FROM] = counts[_ADDED]
            counts[_CLUSTERS] = self.linkage.learn(
                self.columns[level], self._members(level), self._clusters(level), run.random
            )

    def _mix(self, run: Run, level: int) -> None:
        """Copy each cluster from a member that differs there, and keep that if it is no worse."""
        clusters, members = self._clusters(level), self._members(level)
        copy_subset(run.subset, self.kept)
        for cluster in range(self.counts[level, _CLUSTERS]):
            if run.over():
                return
            head, size = int(clusters.heads[cluster]), int(clusters.sizes[cluster])
            first, before = run.random.below(members), run.utility()
            for turn in range(members):
                if self._copy(run, level, (first + turn) % members, head, size):
                    self._settle(run, run.evaluate() <= before, level, head, size)
                    run.state.utility = min(before, run.utility())
                    break

    def _copy(self, run: Run, level: int, donor: int, element: int, size: int) -> bool:
        differs = False
        for _ in range(size):
            if (
                run.subset[element]
                != (self.columns[level, element, donor >> 6] >> (donor & 63)) & 1
            ):
                run.flip(element)
                differs = True
            element = int(self.trees[level, 2, element])
        return differs

    def _settle(self, run: Run, accepts: bool, level: int, element: int, size: int) -> None:
        """Keep the copied cluster, or undo it.

        Under bounds, the evaluation may have flipped elements outside the cluster.
        """
        for step in range(len(run.subset) if run.is_bounded() else size):
            element = step if run.is_bounded() else element
            if accepts:
                self.kept[element] = run.subset[element]
            elif run.subset[element] != self.kept[element]:
                run.flip(element)
            element = int(self.trees[level, 2, element])


@compiled
def _climb(run: Run) -> None:
    """Take every strict gain, in passes of random order, until n flips after the last one."""
    n = len(run.subset)
    turn = failures = 0
    while failures < n and not run.over():
        element = run.draw(turn) if turn < n else int(run.order[turn % n])
        utility = run.probe(element)
        turn, failures = turn + 1, failures + 1
        if utility < run.utility():
            run.move(element, utility)
            failures = 1


@dataclass(frozen=True)
class Pyramid(Algorithm):
    def searcher(self, n: int) -> _Pyramid:
        if n > _MOST_ELEMENTS:
            raise InputError(
                f"p3 compares all pairs of elements, and takes at most {_MOST_ELEMENTS:,} "
                f"elements, not {n:,}. Use adaptive instead."
            )
        return _Pyramid(
            linkage=new_linkage(n, _WIDTH),
            columns=np.zeros((_LEVELS, n, _WIDTH // 64), np.int64),
            hashes=np.zeros((_LEVELS, _WIDTH), np.int64),
            counts=np.zeros((_LEVELS, 3), np.int64),
            trees=np.zeros((_LEVELS, 3, 2 * n), np.int64),
            kept=np.zeros(n, np.bool_),
        )
