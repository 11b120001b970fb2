"""A short tabu search that drops a member and refills greedily, from samples of the moves."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.operators.move_list import MoveList
from algorithms.operators.subsets import copy_subset

_DROPS, _ADDITIONS = 6, 20
"""The sizes of the samples."""
_TOURNAMENT = 4
_LONGEST_TENURE = 3
_PATIENCE = 3


@compiled
class DropAdd(NamedTuple):
    free_at: NDArray[np.int64]
    """The step from which each element may move again."""
    sampled_in: NDArray[np.int64]
    """The number of the last sample that held each element."""
    state: Scalars

    def reset(self) -> None:
        for element in range(len(self.free_at)):
            self.free_at[element] = self.sampled_in[element] = 0
        self.state.step = self.state.sample = 0

    def walk(self, run: Run, moves: MoveList) -> None:
        """Take steps until a few in a row bring the walk no new best, and end at its best."""
        moves.sides.load(run.subset)  # An evaluation under bounds may have flipped some.
        self.state.step += _LONGEST_TENURE  # Nothing is tabu.
        copy_subset(run.subset, moves.earlier)
        lowest, stale_steps = run.utility(), 0
        while stale_steps < _PATIENCE and not run.over():
            self._step(run, moves)
            stale_steps = 0 if run.utility() < lowest else stale_steps + 1
            if run.utility() <= lowest:
                lowest = run.utility()
                copy_subset(run.subset, moves.earlier)
        moves.go_to(run, moves.earlier, lowest)

    def _step(self, run: Run, moves: MoveList) -> None:
        """Make the best of some drops, even if it is worse, and then the additions that gain."""
        self.state.step += 1
        for half in range(2):  # A loop, so that the evaluation is compiled in once.
            drops = half == 0
            self._sample(run, moves, drops)
            while moves.state.count > 0:
                count = moves.state.count
                lowest = moves.evaluate(run)
                if run.over() or not (drops or lowest < run.utility()):
                    break
                moves.make_winner(run, lowest)
                tenure = 1 + run.random.below(_LONGEST_TENURE)
                self.free_at[moves.elements[moves.state.winner]] = self.state.step + tenure
                if not drops:
                    moves.list_other_gains(run, count)

    def _sample(self, run: Run, moves: MoveList, inside: bool) -> None:
        """List promising flips of members, or of outsiders. At a bound they become swaps."""
        sides = moves.sides
        self.state.sample += 1
        for _ in range((_DROPS if inside else _ADDITIONS) if sides.size_of(inside) else 0):
            element = self._promising(run, moves, inside)
            if element < 0:
                continue
            self.sampled_in[element] = self.state.sample
            if run.allows_size(sides.size_after(element)):
                moves.add(element, -1)
            else:
                moves.add(element, moves.promising(run, not inside))

    def _promising(self, run: Run, moves: MoveList, inside: bool) -> int:
        """The best of a few random elements that are free and not yet sampled, or else -1."""
        winner = -1
        for _ in range(_TOURNAMENT):
            rival = moves.sides.draw(inside, run.random)
            is_free = self.free_at[rival] <= self.state.step
            is_new = self.sampled_in[rival] != self.state.sample
            if is_free and is_new and (winner < 0 or moves.deltas[rival] < moves.deltas[winner]):
                winner = rival
        return winner


def new_drop_add(n: int) -> DropAdd:
    return DropAdd(np.zeros(n, np.int64), np.zeros(n, np.int64), Scalars(step=0, sample=0))
