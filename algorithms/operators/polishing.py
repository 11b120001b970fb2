"""Improves on a run's best subset by flips, promising swaps and kicks, with few evaluations."""

from algorithms.operators.move_list import MoveList
from algorithms.run import Run
from problems.kernels.compiled import compiled

# Enough to keep several workers busy, and few enough that a gain is taken soon.
_BATCH = 8
_TOURNAMENT = 3


@compiled
def polish(run: Run, moves: MoveList) -> None:
    """Until the run is over. Kicks grow while they bring nothing, so no subset is out of reach."""
    _return_to_best(run, moves)
    failures = 0
    while not run.over():
        record = run.best_utility()
        while _sweep(run, moves):
            pass
        failures = 0 if run.best_utility() < record else failures + 1
        if run.utility() > run.best_utility():
            _return_to_best(run, moves)
        if not run.over():
            _kick(run, moves, 2 + run.random.below(1 + failures % len(run.subset)))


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
            moves.add(_promising(run, moves, False), _promising(run, moves, True))
        if moves.state.count == _BATCH or (turn + 1) % n == 0:
            lowest = moves.evaluate(run)
            if lowest <= run.utility():
                moves.make_winner(run, lowest)
    return run.utility() < before


@compiled
def _promising(run: Run, moves: MoveList, inside: bool) -> int:
    winner = moves.sides.draw(inside, run.random)
    for _ in range(_TOURNAMENT - 1):
        rival = moves.sides.draw(inside, run.random)
        winner = rival if moves.rises[rival] < moves.rises[winner] else winner
    return winner


@compiled
def _kick(run: Run, moves: MoveList, flips: int) -> None:
    """Either side is as likely as the other to lose an element, however few it has."""
    sides = moves.sides
    made = 0
    while made < flips or not run.allows_size(sides.state.size):
        size = sides.state.size
        removes = run.random.below(2) == 0 if run.allows_size(size) else size > run.max_size()
        if sides.size_of(removes) > 0:
            moves.flip(run, sides.draw(removes, run.random))
            made += 1
    run.evaluate()


@compiled
def _return_to_best(run: Run, moves: MoveList) -> None:
    for element in range(len(run.subset)):
        if run.subset[element] != run.ledger.best.subset[element]:
            moves.flip(run, element)
    run.state.utility = run.best_utility()
