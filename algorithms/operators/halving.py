"""Brings a random subset to about the size that suits the utility, in log n evaluations."""

from algorithms import Run, compiled
from algorithms.operators.move_list import MoveList
from algorithms.operators.subsets import copy_subset


@compiled
def halve(run: Run, moves: MoveList) -> None:
    """Drop half of the members for as long as that is no worse, or else add half of the outsiders.

    It stops short of the empty and the full set, on which a user's function may be undefined.
    """
    sides, first_size = moves.sides, moves.sides.state.size
    for side in range(2):
        inside = side == 0
        if sides.state.size != first_size:
            return
        while not run.over():
            size, before = sides.state.size, run.utility()
            room = size - run.min_size() if inside else run.max_size() - size
            flips = min(sides.size_of(inside) // 2, room)
            if flips == 0:
                break
            copy_subset(run.subset, moves.earlier)
            for _ in range(flips):
                moves.flip(run, sides.draw(inside, run.random))
            if run.evaluate() > before:
                moves.go_to(run, moves.earlier, before)
                break
