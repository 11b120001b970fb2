"""A descent that takes each flip that is no worse, and can keep to a few candidates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.operators.move_list import MoveList
from algorithms.operators.subsets import are_equal
from problems import Subset

_IDLE_LAPS = 6
"""A plateau is left after so many laps with no gain."""
_TOURNAMENT = 3


@compiled
class FirstImprovement(NamedTuple):
    order: NDArray[np.int64]
    """All elements, with the candidates in front."""
    moved_on: NDArray[np.int64]
    """The number of the plateau on which each element last moved."""
    state: Scalars

    def reset(self) -> None:
        for element in range(len(self.order)):
            self.order[element], self.moved_on[element] = element, 0
        self.state.plateau = 0

    def exchange(self, place: int, other: int) -> None:
        self.order[place], self.order[other] = self.order[other], self.order[place]

    def choose_cheap_flips(self, run: Run, moves: MoveList) -> int:
        """Put in front the elements whose last flips cost least, and count them.

        The best of a few random elements sets the bar, so about a quarter pass, and at least one.
        """
        bar, count = np.inf, 0
        for _ in range(_TOURNAMENT):
            bar = min(bar, moves.deltas[run.random.below(len(self.order))])
        for place in range(len(self.order)):
            if moves.deltas[self.order[place]] <= bar:
                self.exchange(place, count)
                count += 1
        return count

    def descend(
        self, run: Run, moves: MoveList, count: int, known: Subset, known_utility: float
    ) -> None:
        """Go round the first `count` elements in one random order, until a lap brings no news.

        It also ends if it falls into `known`, the end of an earlier descent.
        """
        for place in range(count):
            self.exchange(place, run.random.below(place + 1))
        place = quiet = idle = 0
        self.state.plateau += 1
        while quiet < count and idle < count * _IDLE_LAPS and not run.over():
            element = int(self.order[place])
            place, quiet, idle = place + 1 if place + 1 < count else 0, quiet + 1, idle + 1
            before, utility = run.utility(), run.probe(element)
            moves.note(element, before, utility)
            if utility > before:
                continue
            run.move(element, utility)
            moves.note(element, utility, before)
            if utility < before:
                if utility == known_utility and are_equal(run.subset, known):
                    break
                self.state.plateau, idle = self.state.plateau + 1, 0
            # Or an element that makes no difference would start one lap after another.
            if self.moved_on[element] != self.state.plateau:
                self.moved_on[element], quiet = self.state.plateau, 0
        moves.sides.load(run.subset)


def new_first_improvement(n: int) -> FirstImprovement:
    return FirstImprovement(np.zeros(n, np.int64), np.zeros(n, np.int64), Scalars(plateau=0))
