"""A descent that can keep to a few candidates, and skips the flips that have seldom paid."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled

_SIDEWAYS = 0.25
"""A sweep ends after this share of its elements has moved in a row with no gain."""
_SKIP_RATIO = 4.0
"""A flip is never skipped unless it is taken this many times more rarely than the average."""
_PRIOR_HITS = 0.03
"""Keeps a flip that was never taken from being ruled out."""
_MEMORY = 0.99
_OVERALL_MEMORY = 0.9998


@compiled
class FirstImprovement(NamedTuple):
    order: NDArray[np.int64]
    """All elements, with the candidates in front."""
    moved_on: NDArray[np.int64]
    """The number of the plateau on which each element last moved."""
    hits: NDArray[np.float64]
    tries: NDArray[np.float64]
    """Fading counts, for each element's addition and removal."""
    state: Scalars

    def reset(self) -> None:
        for element in range(len(self.order)):
            self.order[element], self.moved_on[element] = element, 0
        for flip in range(len(self.hits)):
            self.hits[flip] = self.tries[flip] = 1.0
        self.state.hits = self.state.tries = 1.0
        self.state.plateau = 0

    def exchange(self, place: int, other: int) -> None:
        self.order[place], self.order[other] = self.order[other], self.order[place]

    def descend(self, run: Run, candidates: int, threshold: float) -> None:
        """Sweep the candidates, if any, and then all elements, taking each flip that is no worse.

        From below the threshold it skips nothing. With candidates, it ends unless they get it
        there.
        """
        # A loop, so that the sweep is compiled in once.
        for stage in range(int(candidates == 0), 2):
            may_skip = stage == 1 and not run.utility() < threshold
            if not (may_skip and candidates > 0):
                self._sweep(run, len(self.order) if stage else candidates, may_skip)

    def _sweep(self, run: Run, count: int, may_skip: bool) -> None:
        """Go round the first `count` elements in one random order, until a lap brings no news."""
        for place in range(count):
            self.exchange(place, run.random.below(place + 1))
        place = quiet = sideways = 0
        self.state.plateau += 1
        while quiet < count and sideways <= _SIDEWAYS * count and not run.over():
            element = int(self.order[place])
            place, quiet = place + 1 if place + 1 < count else 0, quiet + 1
            flip = 2 * element + int(run.subset[element])
            if may_skip and self._skips(run, flip):
                continue
            before, utility = run.utility(), run.probe(element)
            if count == len(self.order):
                self._note(flip, 1.0 if utility <= before else 0.0)
            if utility <= before:
                run.move(element, utility)
                self.state.plateau += utility < before
                sideways = 0 if utility < before else sideways + 1
                # Or an element that makes no difference would start one lap after another.
                if self.moved_on[element] != self.state.plateau:
                    self.moved_on[element], quiet = self.state.plateau, 0

    def _skips(self, run: Run, flip: int) -> bool:
        promise = _SKIP_RATIO * (self.hits[flip] + _PRIOR_HITS) * self.state.tries
        return promise < run.random.uniform() * self.tries[flip] * self.state.hits

    def _note(self, flip: int, hit: float) -> None:
        self.hits[flip] = self.hits[flip] * _MEMORY + hit
        self.tries[flip] = self.tries[flip] * _MEMORY + 1
        self.state.hits = self.state.hits * _OVERALL_MEMORY + hit
        self.state.tries = self.state.tries * _OVERALL_MEMORY + 1


def new_first_improvement(n: int) -> FirstImprovement:
    return FirstImprovement(
        order=np.zeros(n, np.int64),
        moved_on=np.zeros(n, np.int64),
        hits=np.zeros(2 * n),
        tries=np.zeros(2 * n),
        state=Scalars(hits=0.0, tries=0.0, plateau=0),
    )
