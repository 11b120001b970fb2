"""The hill climber's step under bounds on the size: allowed flips and, at a bound, all swaps."""

import math
from typing import NamedTuple

from algorithms.run.bounded_run import BoundedRun
from problems.kernels.compiled import Scalars, compiled


@compiled
class SwapClimber(NamedTuple):
    """The `Climber` of a `BoundedRun`, with the same methods.

    The moves are too many to shuffle, so it walks round them from a random one, in strides of a
    random length that has no divisor in common with their number.
    """

    state: Scalars

    def reset(self) -> None:
        self.state.position = 0

    def arrive(self) -> None:
        self.state.position += 1
        self.state.tried = 0
        self.state.stuck = False

    def can_try(self) -> bool:
        return not self.state.stuck

    def climb_on_plateau(self, run: BoundedRun) -> None:
        while self.can_try():
            self.try_no_worse(run)

    def try_no_worse(self, run: BoundedRun) -> int:
        sides = run.bounds.sides
        size = sides.state.size
        removals = size if size > run.min_size() else 0
        additions = sides.size_of(False) if size < run.max_size() else 0
        moves = removals + additions + (0 if removals and additions else sides.swaps())
        if run.over() or self.state.tried == moves:
            self.state.stuck = True
            return 0
        move = self._next(run, moves)
        if move < removals + additions:
            element, partner = sides.nth(removals > 0, move), -1
        else:
            move -= removals + additions
            element, partner = sides.nth(False, move // size), sides.nth(True, move % size)
        utility = run.probe_allowed(element, partner)
        if utility > run.state.utility:
            return 0
        if partner >= 0:
            run.flip(partner)
        run.flip(element)
        run.state.utility = utility
        return 1

    def _next(self, run: BoundedRun, moves: int) -> int:
        if self.state.tried == 0:
            self.state.move = run.random.word() % moves
            self.state.stride = run.random.word() % moves
            while math.gcd(self.state.stride, moves) != 1:
                self.state.stride += 1
        self.state.tried += 1
        self.state.move = (self.state.move + self.state.stride) % moves
        return self.state.move


def new_swap_climber() -> SwapClimber:
    return SwapClimber(Scalars(position=0, tried=0, move=0, stride=0, stuck=False))
