"""A batch of flips and swaps that are evaluated together, so that the best can be made."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.run.sides import Sides, new_sides
from problems import Subset

_TOURNAMENT = 3


@compiled
class MoveList(NamedTuple):
    """Flips and swaps to evaluate. Whoever else changes the run's subset must reload `sides`."""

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
            self.note(element, run.utility(), utility)
            if index == 0 or utility < lowest:
                lowest, self.state.winner = utility, index
        return lowest

    def note(self, element: int, before: float, after: float) -> None:
        """Remember what a flip does to U, which may be infinite on both sides."""
        self.deltas[element] = 0.0 if after == before else after - before

    def promising(self, run: Run, inside: bool) -> int:
        """The best of a few random members, or outsiders, by what their last moves did to U."""
        winner = self.sides.draw(inside, run.random)
        for _ in range(_TOURNAMENT - 1):
            rival = self.sides.draw(inside, run.random)
            winner = rival if self.deltas[rival] < self.deltas[winner] else winner
        return winner

    def list_other_gains(self, run: Run, count: int) -> None:
        """After the winner of `count` moves is made, list the other flips that lowered U."""
        for index in range(count):
            element = int(self.elements[index])
            is_other_flip = index != self.state.winner and self.partners[index] < 0
            is_allowed = run.allows_size(self.sides.size_after(element))
            if is_other_flip and is_allowed and self.deltas[element] < 0:
                self.add(element, -1)

    def make_winner(self, run: Run, utility: float) -> None:
        if self.state.winner >= 0:
            if self.partners[self.state.winner] >= 0:
                self.flip(run, int(self.partners[self.state.winner]))
            self.flip(run, int(self.elements[self.state.winner]))
            run.state.utility = utility

    def go_to(self, run: Run, subset: Subset, utility: float) -> None:
        """Go to a subset whose U is known, for free."""
        for element in range(len(subset)):
            if run.subset[element] != subset[element]:
                self.flip(run, element)
        run.state.utility = utility

    def flip(self, run: Run, element: int) -> None:
        run.flip(element)
        self.sides.flip(element)
        self.deltas[element] = -self.deltas[element]


def new_move_list(n: int) -> MoveList:
    elements, partners = np.zeros(n, np.int64), np.zeros(n, np.int64)
    state = Scalars(count=0, winner=0)
    return MoveList(elements, partners, new_sides(n), np.zeros(n), np.zeros(n, np.bool_), state)
