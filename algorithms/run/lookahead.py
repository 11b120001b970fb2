"""Tells a slow utility which subsets come next, so that it can work on several at once."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms.run.ledger import LIMIT
from algorithms.run.run import Run
from problems.constraints.space import Space
from problems.kernels.compiled import compiled
from problems.problem import Subset

Elements = NDArray[np.int64]


@compiled
class NoLookahead(NamedTuple):
    def subsets(self, run: Run, subsets: Iterable[Subset]) -> None:
        pass

    def flips(self, run: Run) -> None:
        pass

    def moves(self, run: Run, elements: Elements, partners: Elements, count: int) -> None:
        pass


class Lookahead(NamedTuple):
    """Announces the coming subsets that the budget and constraints allow, and counts nothing."""

    prefetch: Callable[[Iterator[Subset]], None]
    space: Space

    def subsets(self, run: Run, subsets: Iterable[Subset]) -> None:
        if (left := int(run.ledger.shared[LIMIT]) - run.ledger.state.evaluations) > 0:
            allowed = (s for s in islice(subsets, left) if run.allows_size(int(s.sum())))
            self.prefetch(map(self.space.whole, allowed))

    def flips(self, run: Run) -> None:
        self.subsets(run, (_moved(run.subset, each, -1) for each in range(len(run.subset))))

    def moves(self, run: Run, elements: Elements, partners: Elements, count: int) -> None:
        """Announce moves that each flip an element, and its partner unless that is -1."""
        self.subsets(run, (_moved(run.subset, elements[i], partners[i]) for i in range(count)))


def _moved(subset: Subset, element: int, partner: int) -> Subset:
    moved = subset.copy()
    moved[element] ^= True
    moved[partner] ^= partner >= 0
    return moved
