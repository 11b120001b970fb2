"""One run, scored again by the problem's own oracle. No search scores itself."""

import json
from typing import NamedTuple

import numpy as np

from algorithms.program.engine import ProgramEngine
from algorithms.program.program import OutsideSolver
from algorithms.run.engine import Engine
from algorithms.run.outcome import Outcome
from problems.data.plain_value import plain_value
from problems.function import remembering
from problems.kernels.same_utility import same_utility
from problems.problem import Problem, Subset
from runner.plan import Cell, ProblemInstance

AnyEngine = Engine | ProgramEngine


class Score(NamedTuple):
    best_utility: float
    objective: float
    feasible: bool
    beat_optimum: bool
    details: str | None


class WrongUtility(Exception):
    """The search and the oracle disagree."""


class BrokenConstraints(Exception):
    """The search has left the subsets that it was allowed."""


def score(instance: ProblemInstance, subset: Subset, claimed: float | None = None) -> Score:
    """The score's columns. `claimed` is the utility that the search found for the subset."""
    problem = instance.problem
    utility = plain_value(problem.utility(subset))
    if claimed is not None and not same_utility(utility, claimed):
        raise WrongUtility(
            f"the search gives its solution U = {claimed}, but from scratch it has U = {utility}. "
            "'python -m runner check' looks for the faulty step."
        )
    objective = plain_value(problem.objective(subset))
    details = dict(problem.details(subset))
    for name, value in (("best_utility", utility), ("objective", objective)):
        if isinstance(value, int) and float(value) != value:
            details[name] = value
    target = None if instance.optimum is None else plain_value(problem.target(instance.optimum))
    return Score(
        best_utility=float(utility),
        objective=float(objective),
        feasible=bool(problem.feasible(subset)),
        beat_optimum=target is not None and utility < target and not same_utility(utility, target),
        details=json.dumps(details, sort_keys=True, default=_json_value) if details else None,
    )


def objective_bound(problem: Problem, least_utility: float | None) -> float | None:
    """The objective that no feasible subset beats, if none has a lower U than this."""
    if least_utility is None:
        return None
    at_zero, at_one = (plain_value(problem.target(objective)) for objective in (0, 1))
    if at_zero == at_one:
        return None
    return float((least_utility - at_zero) / (at_one - at_zero)) + 0.0  # Never -0.0.


def _json_value(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"details() gave a {type(value).__name__}, which is no JSON value")


class ScoredRun(NamedTuple):
    seed: int
    outcome: Outcome
    score: Score


def engine_for(cell: Cell) -> AnyEngine:
    problem, optimum, rules = cell.instance.problem, cell.instance.optimum, cell.rules
    if isinstance(solver := cell.algorithm.built, OutsideSolver):
        return ProgramEngine(problem, solver, optimum, rules.time_limit, rules.cpu_limit)
    algorithm, constraints = cell.algorithm.built, cell.constraints
    return Engine(problem, algorithm, optimum=optimum, constraints=constraints, **vars(rules))


def run_and_score(cell: Cell, engine: AnyEngine, seed: int) -> ScoredRun:
    with remembering(cell.instance.problem):
        outcome = engine.run(seed)
    if cell.constraints.restricts and not cell.constraints.allows(outcome.best_subset):
        raise BrokenConstraints(f"its solution does not keep to {cell.constraints.to_json()}.")
    with remembering(cell.instance.problem):
        scored = score(cell.instance, outcome.best_subset, outcome.best_utility)
    return ScoredRun(seed, outcome, scored)
