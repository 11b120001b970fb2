"""What must hold for one stored row. Each check yields what is wrong with it."""

import math
import reprlib
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from problems.constraints import Constraints
from problems.kernels.same_utility import same_utility
from runner.execute.rows import table_of
from runner.execute.running import answer_columns, engine_for, run_and_score
from runner.plan import Cell, ProblemInstance, RunRules, run_id
from runner.request.keys import filled
from runner.store.schema import CELL_FIELDS, SCORES

Row = dict[str, Any]
_NOT_REPLAYED = [
    *("instance", "trace_seconds", "cpu_seconds", "host", "cpu_model"),
    *("answered", "wall_seconds", "peak_memory", "output"),
]


def identity_faults(row: Row, planned: Mapping[str, Any] | None) -> Iterator[str]:
    """Check the row's id, and its columns against `planned`, the manifest's entry for its cell."""
    if row["run_id"] != run_id(row["cell_id"], row["seed"]):
        yield "run_id is not the hash of its cell and seed"
    if planned is not None:
        names = [field.name for field in CELL_FIELDS if field.name != "instance"]
        if row["counts"] == SCORES:
            names.remove("counts")
        yield from _differences(row, {name: planned[name] for name in names}, "its cell has")


def consistency_faults(row: Row) -> Iterator[str]:
    solution, steps, utilities = row["solution"], row["trace_evaluations"], row["trace_utility"]
    if not 1 <= row["evaluations"] <= row["budget"]:
        yield "evaluations is not between 1 and the budget"
    if (row["solved"] is None) != (row["optimum"] is None):
        yield "solved must be null exactly when no optimum is known"
    if not row["best_utility"] > -math.inf:
        yield f"best_utility is {row['best_utility']}, which is no result"
    if row["answered"] is False:
        if solution or steps or row["feasible"] or row["solved"] or row["best_utility"] < math.inf:
            yield "it has no answer, but the other columns tell of one"
        return
    if not _ascending([-1, *solution, row["n"]]):
        yield "solution is not a sorted set of indices below n"
    elif row["constraints"] is not None:
        subset = np.isin(np.arange(row["n"]), solution)
        if not Constraints.from_json(row["constraints"]).allows(subset):
            yield f"solution does not keep to the constraints {row['constraints']}"
    if min(row["restarts"], row["eliminations"], row["operators_reversed"], row["cpu_seconds"]) < 0:
        yield "a counter is negative"
    if not steps or len(steps) != len(utilities) or not _ascending([0, *steps]):
        yield "the trace is malformed"
    elif steps[-1] > row["evaluations"] or not same_utility(row["best_utility"], utilities[-1]):
        yield "the trace does not end at best_utility within the evaluations spent"
    elif row["solved"] and steps[-1] != row["evaluations"]:
        yield "a solved run must end at its last improvement"
    if (seconds := row["trace_seconds"]) is not None:
        times = [0, *seconds, row["cpu_seconds"]]
        if len(seconds) != len(steps) or times != sorted(times):
            yield "trace_seconds does not follow the trace within cpu_seconds"
    if not _explains_ending(row):
        yield f"ended_by is {row['ended_by']!r}, which the other columns contradict"
    if row["bound"] is not None and row["feasible"] and not _close(row["bound"], row["objective"]):
        margin = row["objective"] - row["bound"]
        if margin > 0 if row["maximise"] else margin < 0:
            yield "the objective is better than the bound that was proved"


def _explains_ending(row: Row) -> bool:
    ending, spent = row["ended_by"], row["evaluations"] >= row["budget"]
    if (ending == "optimum") != bool(row["solved"]) or (ending == "time") != row["timed_out"]:
        return False
    return {
        "optimum": True,
        "proof": row["bound"] is not None,
        "infeasible": not row["feasible"],
        "budget": spent,
        "time": filled(RunRules, row).is_timed,
        "gave_up": not spent,
    }.get(ending, False)


def score_faults(row: Row, instance: ProblemInstance) -> Iterator[str]:
    if row["answered"] is False:
        return
    subset = np.zeros(instance.problem.n, np.bool_)
    subset[row["solution"]] = True
    constraints = Constraints.from_json(row["constraints"])
    judge, found = instance.judge(constraints), row["trace_utility"][-1]
    verdict = judge.verdict(subset)
    columns = answer_columns(instance.problem, subset, verdict)
    yield from _differences(row, columns, "its solution gives")
    is_rounded = isinstance(verdict.utility, float) and found != verdict.utility
    if is_rounded and same_utility(found, verdict.utility):
        verdict = judge.verdict(subset, found)  # The run went by its own sum.
    if row["solved"] != verdict.solved:
        why = f"U is {found} and the target {judge.target}"
        yield f"solved is {row['solved']}, but {why if verdict.feasible else 'it is not feasible'}"


def replay_faults(row: Row, cell: Cell) -> Iterator[str]:
    expected = _replayed(row, cell)
    faults = list(_differences(row, expected, "a replay gives"))
    # Older releases went by U alone, and went on searching where no subset is feasible.
    if faults and not cell.instance.problem.penalty_is_strict:
        faults *= any(_differences(row, _replayed(row, cell, prefers_feasible=False), ""))
    is_older = expected["ended_by"] == "infeasible" != row["ended_by"] and not row["feasible"]
    yield from () if is_older else faults


def _replayed(row: Row, cell: Cell, **options: bool) -> Row:
    run = run_and_score(cell, engine_for(cell, in_sweep=True, **options), row["seed"])
    replayed: Row = table_of(cell, [run]).drop_columns(_NOT_REPLAYED).to_pylist()[0]
    return replayed


def _differences(row: Row, expected: Mapping[str, Any], source: str) -> Iterator[str]:
    for name, value in expected.items():
        stored = row[name]
        if stored != value and not _close(stored, value):
            yield f"{name} is {reprlib.repr(stored)}, but {source} {reprlib.repr(value)}"


def _close(stored: object, value: object) -> bool:
    """Whether two floats differ only as another machine's maths library may round them."""
    if not (isinstance(stored, float) and isinstance(value, float)):
        return False
    if stored.is_integer() and value.is_integer():
        return False
    return same_utility(stored, value) or (math.isnan(stored) and math.isnan(value))


def _ascending(values: list[int]) -> bool:
    return all(left < right for left, right in pairwise(values))
