"""Random flips, for which either side is as likely as the other to lose an element."""

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, compiled
from algorithms.operators.move_list import MoveList


@compiled
def kick(run: Run, moves: MoveList, flips: int) -> None:
    """Make at least this many flips, up to an allowed size."""
    sides, made = moves.sides, 0
    while made < flips or not run.allows_size(sides.state.size):
        size = sides.state.size
        removes = run.random.below(2) == 0 if run.allows_size(size) else size > run.max_size()
        if sides.size_of(removes) > 0:
            moves.flip(run, sides.draw(removes, run.random))
            made += 1


@compiled
def kick_among(
    run: Run, moves: MoveList, flips: int, candidates: NDArray[np.int64], count: int
) -> None:
    """Make this many flips of the first `count` candidates, and then any up to an allowed size."""
    for _ in range(flips):
        removes, element = run.random.below(2) == 0, 0
        for _ in range(count):  # That side may have no candidate.
            element = int(candidates[run.random.below(count)])
            if run.subset[element] == removes:
                break
        moves.flip(run, element)
    kick(run, moves, 0)
