"""What a search hands back, and the `Solution` that the judge's verdicts make of it."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from algorithms.parameters import is_whole
from algorithms.program.exact import CpSat, Highs
from algorithms.specialist import counted_unit, specialist_in
from problems.binary_program import own_rows
from problems.data.plain_value import plain_value
from problems.data.rules import Slack
from problems.errors import InputError
from problems.forms import Form
from problems.forms.restricting import repaired_within
from problems.forms.ruled import is_plain_function, rules_of, under_rules
from problems.function import FunctionProblem
from problems.judge import Verdict, WrongUtility
from problems.problem import Subset
from runner.console import some_of
from runner.execute.running import details_json
from runner.plan import Cell, ProblemInstance
from runner.solving.records import is_best_known
from runner.solving.solution import Answer, Ending, Solution

_MOST_NAMED = 10


class Incumbent(NamedTuple):
    """One of the best subsets that a search has seen."""

    subset: Subset
    utility: float | None
    """As the search has it."""
    standard_error: float | None = None


@dataclass(frozen=True)
class SearchResult:
    cell: Cell
    incumbents: Sequence[Incumbent]
    """Empty if a program gave no answer."""
    ending: Ending
    evaluations: int
    seconds: float
    least_utility: float | None = None
    """The search has proved that no feasible subset has a lower U."""
    notes: Sequence[str] = ()
    failures: int = 0
    """How many calls of the utility failed, and counted as worst. The first note tells of them."""


def solution_of(result: SearchResult) -> Solution:
    cell, instance = result.cell, result.cell.instance
    pairs = [judged(cell, incumbent, result.least_utility) for incumbent in result.incumbents]
    pairs = pairs or [_no_answer(result)]
    # A repair can change the order, and make two subsets one.
    pairs.sort(key=lambda pair: pair[1].rank)
    pairs = list({pair[0].subset.tobytes(): pair for pair in pairs}.values())
    best, *others = (_answer(instance, *pair) for pair in pairs)
    incumbent, verdict = pairs[0]
    ending = verdict.ending(result.ending) if best.standard_error is None else result.ending
    details = instance.problem.details(incumbent.subset) if result.incumbents else {}
    own, slacks = (
        rules.slacks(incumbent.subset) if rules and result.incumbents and wanted else []
        for rules, wanted in (
            (own_rows(instance.problem), not best.feasible),
            (rules_of(instance.problem), True),
        )
    )
    return Solution(
        **vars(best),
        problem=instance.problem_name,
        instance=instance.instance_name,
        n=int(instance.problem.n),
        objective_name=instance.problem.objective_name,
        utility=plain(verdict.utility),
        optimum=None if instance.optimum is None else plain(instance.optimum),
        best_known=is_best_known(instance.instance_name, instance.optimum),
        beat_optimum=verdict.beat_optimum,
        bound=plain(verdict.bound) if verdict.bound is not None and best.feasible else None,
        ended_by=ending,
        evaluations=result.evaluations,
        counts=counted_unit(cell.algorithm.built),
        seconds=result.seconds,
        algorithm=cell.algorithm.name,
        params=json.loads(cell.algorithm.params),
        seed=cell.seeds.start,
        details=json.loads(details_json(dict(details)) or "{}"),
        answers=[best, *(answer for answer in others if answer.feasible)],
        notes=[*result.notes, *_doubts(result, verdict, ending), *_broken(own + slacks)],
        rules=slacks,
    )


def _no_answer(result: SearchResult) -> tuple[Incumbent, Verdict]:
    nothing = np.zeros(result.cell.instance.problem.n, np.bool_)
    refuted = result.cell.judge.refutes(result.least_utility)
    claims = dict.fromkeys(["feasible", "solved", "beat_optimum", "proven"], False)
    verdict = Verdict(math.nan, math.nan, bound=None, refuted=refuted, **claims)
    return Incumbent(nothing, None), verdict


def _doubts(result: SearchResult, verdict: Verdict, ending: Ending) -> Iterator[str]:
    """What the answer falls short of, in words."""
    cell = result.cell
    under = " under these constraints" * bool(
        cell.constraints.restricts or cell.instance.rules_hash
    )
    if ending == "infeasible":
        yield f"It is proved that no subset is feasible{under}."
    elif not verdict.feasible:
        yield f"No feasible subset was found{under}, though there may be one."
        problem = cell.instance.problem
        if not (problem.penalty_is_strict or isinstance(problem, Form)):
            yield "If the penalty is too weak to lead a search to one, raise it."
    if cell.instance.rounding and ending == "gave_up" and result.ending != "gave_up":
        yield "The search is complete for the rounded numbers, which proves nothing about yours."
    if result.ending == "gave_up" and isinstance(cell.algorithm.built, Highs | CpSat):
        yield "The solver claims no proof, as when the numbers are too large for its arithmetic."


def _broken(slacks: list[Slack]) -> Iterator[str]:
    if broken := [f"{each.name} (by {-each.slack:.12g})" for each in slacks if each.slack < 0]:
        yield f"The nearest subset that was found breaks {some_of(broken, _MOST_NAMED)}."


def judged(
    cell: Cell, incumbent: Incumbent, least_utility: float | None = None
) -> tuple[Incumbent, Verdict]:
    """The incumbent with its verdict, after a repair if it needs one that the constraints allow."""
    judge, problem = cell.judge, cell.instance.problem
    if is_plain_function(problem) and incumbent.utility is not None:
        # The search's value came from the function itself, which is dear to ask again.
        value = problem.target(incumbent.utility)
        known = FunctionProblem(lambda _: value, problem.n, problem.maximise)
        rules = rules_of(problem)
        judge = replace(judge, problem=under_rules(known, rules) if rules else known)
    try:
        verdict = judge.verdict(incumbent.subset, incumbent.utility, least_utility)
        if not verdict.feasible:
            for repaired in _repairs(cell, incumbent.subset):
                is_new = not np.array_equal(repaired, incumbent.subset)
                if is_new and (mended := judge.verdict(repaired, None, least_utility)).feasible:
                    return Incumbent(repaired, None), mended
    except WrongUtility as error:
        if problem.kernel(False) is None and not specialist_in(cell.algorithm.built):
            raise InputError(
                "The utility gave two values for one subset. It must depend on nothing else: "
                "seed any randomness inside it."
            ) from error
        raise InputError(f"{cell.instance.problem_name}: {error}") from error
    return incumbent, verdict


def _repairs(cell: Cell, subset: Subset) -> Iterator[Subset]:
    yield cell.instance.problem.repaired(subset)
    yield repaired_within(cell.instance.problem, cell.constraints, subset)


def plain(number: float) -> float:
    """The number as an int if it is whole: a clique has 34 vertices, not 34.0."""
    return int(number) if is_whole(number) else float(number)


def _answer(instance: ProblemInstance, incumbent: Incumbent, verdict: Verdict) -> Answer:
    indices, labels = np.flatnonzero(incumbent.subset).tolist(), instance.labels
    names = [index + 1 if labels is None else plain_value(labels[index]) for index in indices]
    objective = plain(verdict.objective)
    return Answer(names, indices, objective, verdict.feasible, incumbent.standard_error)
