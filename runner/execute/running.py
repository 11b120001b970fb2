"""One run, with the judge's verdict on its answer."""

import json
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from algorithms.function import with_data
from algorithms.program.engine import ProgramEngine
from algorithms.program.program import OutsideSolver, Program
from algorithms.run.engine import Engine
from algorithms.run.outcome import Outcome
from algorithms.specialist import leaves_no_choice, reduction_for
from problems.forms.ruled import unruled
from problems.function import remembering
from problems.judge import Verdict
from problems.problem import Problem, Subset
from runner.execute.sweep_engine import SweepEngine, is_plugin
from runner.plan import Cell

AnyEngine = Engine | ProgramEngine
_OF_THE_ANSWER = ("best_subset", "trace_evaluations", "trace_utility", "trace_seconds")


class BrokenConstraints(Exception):
    """The search has left the subsets that it was allowed."""


class FalseProof(Exception):
    """The stated optimum contradicts what a search of the user's claims."""


class ScoredRun(NamedTuple):
    seed: int
    outcome: Outcome
    score: dict[str, Any]
    """The columns that the judge decides."""


def engine_for(cell: Cell, in_sweep: bool = False, **options: Any) -> AnyEngine:
    """The cell's engine. In a sweep, a run is also held to its limits, and isolated."""
    problem, optimum, rules = cell.instance.problem, cell.judge.optimum, cell.rules
    algorithm = with_data(cell.algorithm.built, problem, cell.instance.data)
    constraints = cell.constraints
    limits = optimum, rules.time_limit, rules.cpu_limit
    if isinstance(algorithm, OutsideSolver) and not leaves_no_choice(
        reduction_for(algorithm, problem, constraints)
    ):
        return ProgramEngine(
            problem, algorithm, *limits, constraints=constraints, memory_limit=rules.memory_limit
        )
    if in_sweep:
        name = cell.algorithm.name, cell.algorithm.revision
        options |= {"memory_limit": rules.memory_limit, "name_and_revision": name}
    return (SweepEngine if in_sweep else Engine)(
        problem,
        algorithm,
        rules.protocol,
        rules.budget,
        *limits,
        constraints=constraints,
        **options,
    )


def run_and_score(cell: Cell, engine: AnyEngine, seed: int) -> ScoredRun:
    problem, judge = cell.instance.problem, cell.judge
    with remembering(unruled(problem)):
        outcome = engine.run(seed).no_worse_than_start(judge)
    subset, stopped_by = outcome.best_subset, outcome.ended_by
    if not judge.allows(subset):
        raise BrokenConstraints(f"its solution does not keep to {cell.constraints.to_json()}.")
    if outcome.has_answer:
        with remembering(unruled(problem)):
            verdict = judge.verdict(subset, outcome.best_utility, outcome.bound)
            score = answer_columns(problem, subset, verdict)
    else:
        verdict = judge.no_answer(outcome.bound)
        score = answer_columns(problem, None, verdict)
        nothing: dict[str, Any] = {name: getattr(outcome, name)[:0] for name in _OF_THE_ANSWER}
        outcome = replace(outcome, **nothing)
    if doubt := doubt_of_refutation(cell, outcome):
        raise FalseProof(doubt)
    if stopped_by != "time" and outcome.evaluations >= cell.rules.budget:
        stopped_by = "budget"  # It stands if the judge rejects a success at the last evaluation.
    ending = verdict.ending(stopped_by)
    score |= {"solved": verdict.solved, "bound": verdict.bound and float(verdict.bound)}
    return ScoredRun(seed, outcome, score | {"ended_by": ending, "timed_out": ending == "time"})


def doubt_of_refutation(cell: Cell, outcome: Outcome) -> str | None:
    """Why the run's proof that no subset is feasible cannot stand, if it cannot.

    Our own proofs are tested, so against one of those it is the optimum that is wrong.
    """
    algorithm = cell.algorithm.built
    has_optimum = cell.instance.is_optimum_stated
    is_contested = (
        has_optimum and not cell.judge.allows_violations and cell.judge.refutes(outcome.bound)
    )
    if is_contested and (is_plugin(algorithm) or isinstance(algorithm, Program)):
        return "it claims that no subset is feasible, but the instance has an optimum."
    return None


def answer_columns(problem: Problem, subset: Subset | None, verdict: Verdict) -> dict[str, Any]:
    """The columns that follow from the subset alone. `details` keeps what a float would round."""
    numbers = {"best_utility": verdict.utility, "objective": verdict.objective}
    exact = {name: v for name, v in numbers.items() if isinstance(v, int) and float(v) != v}
    details = {} if subset is None else dict(problem.details(subset))
    return {name: float(value) for name, value in numbers.items()} | {
        "feasible": verdict.feasible,
        "beat_optimum": verdict.beat_optimum,
        "details": details_json(details | exact) or None,
    }


def details_json(details: dict[str, Any]) -> str:
    """A problem's details as JSON. Empty if there are none."""
    return json.dumps(details, sort_keys=True, default=_json_value) if details else ""


def _json_value(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"details() gave a {type(value).__name__}, which is no JSON value")
