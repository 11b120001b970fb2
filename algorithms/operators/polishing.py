"""Improves on a run's best subset by flips, promising swaps and kicks, with few evaluations."""

from algorithms import Run, compiled
from algorithms.operators.kicking import kick
from algorithms.operators.move_list import MoveList
from algorithms.operators.subsets import copy_subset

# Enough to keep several workers busy, and few enough that a gain is taken soon.
_BATCH = 8


@compiled
def polish(run: Run, moves: MoveList, until: int) -> None:
    """Descend from the run's best subset, and then from kicks of it, and end at the best.

    It ends after the descent in which the run reaches `until` evaluations. Kicks grow while they
    bring nothing, so no subset is out of reach.
    """
    _return_to_best(run, moves)
    failures, is_first = 0, True
    while not run.over():
        record = run.best_utility()
        while _sweep(run, moves):
            pass
        if is_first and moves.sides.state.size in (run.min_size(), run.max_size()):
            exchange_each(run, moves, True)  # The sweeps only sampled the swaps.
        is_first = False
        failures = 0 if run.best_utility() < record else failures + 1
        if run.utility() > run.best_utility():
            _return_to_best(run, moves)
        if run.ledger.state.evaluations >= until:
            return
        if not run.over():
            kick(run, moves, 2 + run.random.below(1 + failures % len(run.subset)))
            run.evaluate()


@compiled
def exchange_each(run: Run, moves: MoveList, inside: bool) -> None:
    """Swap each member, or each outsider, for the best of the other side, if that is better.

    Under a linear utility, this gives the best subset of its size.
    """
    copy_subset(run.subset, moves.earlier)
    for element in range(len(run.subset)):
        if moves.earlier[element] == inside and not run.over():
            moves.add_side(run, not inside, -1, element)
            lowest = moves.evaluate(run)
            if lowest < run.utility():
                moves.make_winner(run, lowest)


@compiled
def _sweep(run: Run, moves: MoveList) -> bool:
    """Try every allowed flip, and then up to n swaps. True if U fell."""
    n, before = len(run.subset), run.utility()
    for turn in range(2 * n):
        if run.over():
            return False
        if turn < n:
            element = run.draw(turn)
            if run.allows_size(moves.sides.size_after(element)):
                moves.add(element, -1)
        elif turn - n < moves.sides.swaps():
            moves.add(moves.promising(run, False), moves.promising(run, True))
        if moves.state.count == _BATCH or (turn + 1) % n == 0:
            _take_gains(run, moves)
    return run.utility() < before


@compiled
def _take_gains(run: Run, moves: MoveList) -> None:
    """Make the batch's best move, and try its other good flips again from there, until none is."""
    while moves.state.count > 0:
        count = moves.state.count
        lowest = moves.evaluate(run)
        if lowest > run.utility() or run.over():
            return
        moves.make_winner(run, lowest)
        moves.list_other_gains(run, count)


@compiled
def _return_to_best(run: Run, moves: MoveList) -> None:
    moves.go_to(run, run.ledger.best.subset, run.best_utility())
