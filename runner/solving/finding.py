"""What a search hands back, and the `Solution` that the oracle makes of it."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from algorithms.parameters import is_whole
from algorithms.specialist import counted_unit
from problems.data.plain_value import plain_value
from problems.errors import InputError
from problems.function import FunctionProblem
from problems.problem import Subset
from runner.execute.running import Score, WrongUtility, objective_bound, score
from runner.plan import Cell, ProblemInstance
from runner.solving.records import is_best_known
from runner.solving.solution import Answer, Ending, Solution


class Leader(NamedTuple):
    subset: Subset
    utility: float | None
    """As the search has it."""
    standard_error: float | None = None


@dataclass(frozen=True)
class Finding:
    cell: Cell
    leaders: Sequence[Leader]
    ending: Ending
    evaluations: int
    seconds: float
    least_utility: float | None = None
    notes: Sequence[str] = ()


def solution_of(finding: Finding) -> Solution:
    cell, instance = finding.cell, finding.cell.instance
    judged = [judge(cell, leader) for leader in finding.leaders]
    # A repair can change the order, and make two subsets one.
    judged.sort(key=lambda pair: (not pair[1].feasible, pair[1].best_utility))
    judged = list({leader.subset.tobytes(): (leader, scored) for leader, scored in judged}.values())
    best, *others = (_answer(instance, *pair) for pair in judged)
    scored = judged[0][1]
    details = json.loads(scored.details or "{}")
    details.pop("objective", None)
    bound = objective_bound(instance.problem, finding.least_utility)
    if bound is not None and finding.least_utility == scored.best_utility:
        bound = best.objective  # U may hold more, such as a size that decides ties.
    is_cut_short = finding.ending in ("budget", "time", "gave_up")
    is_there = is_cut_short and best.standard_error is None and reaches_optimum(instance, scored)
    return Solution(
        **vars(best),
        problem=instance.problem_name,
        instance=instance.instance_name,
        n=int(instance.problem.n),
        objective_name=instance.problem.objective_name,
        utility=plain(details.pop("best_utility", scored.best_utility)),
        optimum=None if instance.optimum is None else plain(instance.optimum),
        best_known=is_best_known(instance.instance_name, instance.optimum),
        beat_optimum=scored.beat_optimum,
        bound=plain(bound) if bound is not None and best.feasible else None,
        ended_by="optimum" if is_there else finding.ending,
        evaluations=finding.evaluations,
        counts=counted_unit(cell.algorithm.built),
        seconds=finding.seconds,
        algorithm=cell.algorithm.name,
        params=json.loads(cell.algorithm.params),
        seed=cell.seeds.start,
        details=details,
        answers=[best, *(answer for answer in others if answer.feasible)],
        notes=list(finding.notes),
    )


def judge(cell: Cell, leader: Leader) -> tuple[Leader, Score]:
    """Scored from scratch, after a repair if it needs one that the constraints allow."""
    instance, problem = cell.instance, cell.instance.problem
    if type(problem) is FunctionProblem and leader.utility is not None:
        # The search's value came from the oracle itself, which is dear to ask again.
        value = problem.target(leader.utility)
        known = FunctionProblem(lambda _: value, problem.n, problem.maximise)
        return leader, score(replace(instance, problem=known), leader.subset)
    try:
        scored = score(instance, leader.subset, leader.utility)
    except WrongUtility as error:
        if problem.kernel(False) is None:
            raise InputError(
                "The utility gave two values for one subset. It must depend on nothing else: "
                "seed any randomness inside it."
            ) from error
        raise InputError(f"{instance.problem_name}: {error}") from error
    if not scored.feasible:
        repaired = problem.repaired(leader.subset)
        if not cell.constraints.restricts or cell.constraints.allows(repaired):
            return Leader(repaired, None), score(instance, repaired)
    return leader, scored


def reaches_optimum(instance: ProblemInstance, scored: Score) -> bool:
    if instance.optimum is None or not scored.feasible:
        return False
    return bool(scored.best_utility <= instance.problem.target(instance.optimum))


def plain(number: float) -> float:
    """A clique has 34 vertices, not 34.0."""
    return int(number) if is_whole(number) else float(number)


def _answer(instance: ProblemInstance, leader: Leader, scored: Score) -> Answer:
    indices, labels = np.flatnonzero(leader.subset).tolist(), instance.labels
    names = [index + 1 if labels is None else plain_value(labels[index]) for index in indices]
    # Whole numbers that a float cannot hold come among the details.
    objective = json.loads(scored.details or "{}").get("objective", scored.objective)
    return Answer(names, indices, plain(objective), scored.feasible, leader.standard_error)
