"""A turn for the exact solver, between a short search and a long one."""

import json
from dataclasses import replace

from algorithms.program.exact import Milp
from problems.errors import InputError
from runner.plan import AlgorithmSpec, Cell
from runner.solving.stages import Stages

_FIRST_SECONDS, _FIRST_SHARE = 0.2, 0.02
_TRY_SECONDS, _TRY_SHARE, _MOST_TRY_SHARE = 1.5, 0.15, 0.5
"""For a solver without patience: the more of the first two, but no more than the third."""


def search_with_exact_help(stages: Stages, patience: float) -> None:
    cell = stages.task.cell
    _search(stages, cell, max(_FIRST_SHARE, _FIRST_SECONDS / cell.rules.seconds))
    if not stages.goes_on():
        return
    own = stages.pool[0]
    _ask_solver(stages, patience)
    has_helped = stages.pool[0] is not own
    if stages.goes_on():
        # Unless the solver has helped, the search begins anew, so that its seed can replay it.
        _search(stages, _from_best(stages) if has_helped else cell, 1 - stages.share_spent())
    elif not (has_helped or stages.interrupted.happened) and stages.is_settled():
        stages.notes.append("The proof is by HiGHS.")
    if has_helped:
        stages.notes.append("HiGHS improved the answer against the clock, so no seed replays it.")


def _search(stages: Stages, cell: Cell, share: float) -> None:
    stages.evaluations = 0
    stages.take(stages.run(cell, stages.task.portfolio, share))


def _ask_solver(stages: Stages, patience: float) -> None:
    seconds, share = stages.task.cell.rules.seconds, 1 - stages.share_spent()
    if not patience:
        share = min(max(_TRY_SECONDS / seconds, _TRY_SHARE), _MOST_TRY_SHARE, share)
    solver = Milp(patience=patience, seconds=share * seconds)
    spec = AlgorithmSpec("milp", solver, json.dumps({"patience": patience}), None, "")
    spent = stages.evaluations
    try:
        stages.take(stages.run(_from_best(stages), [spec], share, workers=1))
    except InputError as failure:  # Nobody asked for it, so it must not cost the answer.
        stages.notes.append(f"HiGHS was of no help: {str(failure).partition(' Its output')[0]}")
    stages.evaluations, stages.ending = spent, "time"


def _from_best(stages: Stages) -> Cell:
    cell, best = stages.task.cell, stages.pool[0]
    start = best.subset if best.verdict.feasible else None
    return replace(cell, constraints=cell.constraints.starting_at(start))
