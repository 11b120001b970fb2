"""A batch of flips and swaps that are evaluated together, so that the best can be made."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.run.sides import Sides, new_sides
from problems import Subset


@compiled
class MoveList(NamedTuple):
    """Flips and swaps to evaluate. While in use, it alone may change the run's subset."""

    elements: NDArray[np.int64]
    partners: NDArray[np.int64]
    """What each move flips as well, or -1."""
    sides: Sides
    deltas: NDArray[np.float64]
    """For each element, what the last move that flipped it added to U."""
    earlier: Subset
    """Room for a copy of the run's subset."""
    state: Scalars

    def reset(self, run: Run) -> None:
        self.sides.load(run.subset)
        self.state.count = 0
        for element in range(len(self.deltas)):
            self.deltas[element] = 0.0

    def add(self, element: int, partner: int) -> None:
        self.elements[self.state.count], self.partners[self.state.count] = element, partner
        self.state.count += 1

    def add_side(self, run: Run, inside: bool, spared: int, partner: int) -> None:
        """Add a move for each member, or each outsider, but the spared one."""
        for element in range(len(run.subset)):
            if run.subset[element] == inside and element != spared:
                self.add(element, partner)

    def evaluate(self, run: Run) -> Any:
        """Empty the list, and return its lowest U. The first move that has it is the winner."""
        count, self.state.count = self.state.count, 0
        run.lookahead.moves(run, self.elements, self.partners, count)
        lowest, self.state.winner = run.utility(), -1
        for index in range(count):
            if run.over():
                break
            element, partner = int(self.elements[index]), int(self.partners[index])
            utility = run.probe_allowed(element, partner)
            self.deltas[element] = 0.0 if utility == run.utility() else utility - run.utility()
            if index == 0 or utility < lowest:
                lowest, self.state.winner = utility, index
        return lowest

    def make_winner(self, run: Run, utility: float) -> None:
        if self.state.winner >= 0:
            if self.partners[self.state.winner] >= 0:
                self.flip(run, int(self.partners[self.state.winner]))
            self.flip(run, int(self.elements[self.state.winner]))
            run.state.utility = utility

    def flip(self, run: Run, element: int) -> None:
        run.flip(element)
        self.sides.flip(element)
        self.deltas[element] = -self.deltas[element]


def new_move_list(n: int) -> MoveList:
    elements, partners = np.zeros(n, np.int64), np.zeros(n, np.int64)
    state = Scalars(count=0, winner=0)
    return MoveList(elements, partners, new_sides(n), np.zeros(n), np.zeros(n, np.bool_), state)
