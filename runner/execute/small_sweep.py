"""Tells a sweep that threads would finish before Ray had started, and that Ray need not guard."""

from collections.abc import Mapping

from problems.forms.ruled import unruled
from runner.execute.running import engine_for
from runner.execute.sweep_engine import is_plugin
from runner.plan import Cell, Plan
from runner.store.seeds import Seeds, count_runs

_MOST_RUNS, _MOST_CELLS, _MOST_ELEMENTS, _MOST_EVALUATIONS = 5000, 200, 10_000, 10**8


def is_small(plan: Plan, missing: Mapping[str, Seeds]) -> bool:
    cells = [cell for cell in plan.cells if len(missing[cell.cell_id])]
    evaluations = sum(cell.rules.budget * len(missing[cell.cell_id]) for cell in cells)
    return (
        count_runs(missing) <= _MOST_RUNS
        and len(cells) <= _MOST_CELLS
        and evaluations <= _MOST_EVALUATIONS
        and all(map(_is_ours_and_compiled, cells))
    )


def _is_ours_and_compiled(cell: Cell) -> bool:
    """A user's code may crash, and only processes can compile side by side."""
    problem, rules = cell.instance.problem, cell.rules
    is_ours = type(unruled(problem)).__module__.startswith("problems.") and not cell.files
    if not is_ours or is_plugin(cell.algorithm.built) or problem.n > _MOST_ELEMENTS:
        return False
    if rules.is_timed or rules.memory_limit:
        return False
    try:
        engine = engine_for(cell)
    except Exception:  # A worker meets the same fault, and reports it.
        return False
    return engine.kernel_key is not None and not engine.needs_compiling()
