"""What `solve` returns, and how it is printed."""

import json
import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from problems.data.rules import Slack
from runner.text import counted, printable

Ending = Literal[
    "optimum",
    "proof",
    "infeasible",
    "exhausted",
    "budget",
    "time",
    "gave_up",
    "interrupted",
    "error",
]
_WIDTH = 80
_MOST_RULES = 20
_ENDINGS = {
    "optimum": "reached its target",
    "proof": "ended with a proof",
    "infeasible": "ended with a proof",
    "exhausted": "had seen every allowed subset",
    "gave_up": "gave up",
    "error": "met an error",
    "budget": "spent its budget",
    "time": "ran out of time",
    "interrupted": "was interrupted",
}


class Progress(NamedTuple):
    """The best so far."""

    objective: float
    feasible: bool
    evaluations: int
    seconds: float


@dataclass(frozen=True)
class Answer:
    """One of the best distinct subsets. Its fields mean what those of `Solution` do."""

    solution: list[Any]
    indices: list[int] = field(repr=False)
    objective: float
    feasible: bool
    standard_error: float | None = None


@dataclass(frozen=True)
class Solution:
    """The best subset that `solve` found, and how. Its fields are the keys of `solve --json`."""

    problem: str
    instance: str
    n: int
    objective: float
    objective_name: str
    feasible: bool
    solution: list[Any]
    """The chosen elements, as the input names them."""
    indices: list[int] = field(repr=False)
    """The same elements, counted from 0."""
    utility: float
    optimum: float | None
    beat_optimum: bool
    ended_by: Ending
    evaluations: int
    seconds: float
    algorithm: str
    params: dict[str, Any] = field(repr=False)
    seed: int
    details: dict[str, Any]
    counts: str = field(default="evaluations", repr=False)
    """What `evaluations` holds."""
    bound: float | None = None
    """The search has proved that no objective is better."""
    best_known: bool = field(default=False, repr=False)
    """`optimum` is the best value that has been published, and is not proven."""
    standard_error: float | None = None
    """Of a noisy function's `objective`, which is then a mean."""
    answers: list[Answer] = field(default_factory=list, repr=False)
    """The best distinct feasible subsets. This one is the first, even if it is not feasible."""
    notes: list[str] = field(default_factory=list)
    rules: list[Slack] = field(default_factory=list, repr=False)
    """How the subset stands to each rule."""


def as_json(solution: Solution) -> str:
    """The solution as strict JSON, in which a utility that never left infinity is null."""
    fields = _finite(vars(solution))
    fields["answers"] = [_finite(vars(answer)) for answer in solution.answers]
    fields["rules"] = list(map(vars, solution.rules))
    return json.dumps(fields)


def as_text(found: Solution) -> str:
    worth = f"{found.objective_name} = {_value(found)}"
    members = [
        f"{len(found.solution):,} of {found.n:,} elements"
        + (":" if found.feasible else ", NOT feasible:"),
        " ".join(map(_label, found.solution)),
    ]
    if found.ended_by == "infeasible":
        worth, members = "no feasible subset exists", []
    elif math.isnan(found.objective):
        worth, members = "no feasible subset was found, and no other answer", []
    elif not found.feasible:
        worth = f"no feasible subset was found. The nearest has {worth}"
    spent = counted(found.evaluations, found.counts.removesuffix("s")) + " "
    lines = [
        f"{found.instance}: {worth}{_against_optimum(found)}",
        *(f"{key.replace('_', ' ')}: {value}" for key, value in found.details.items()),
        f"{found.algorithm} {_ENDINGS[found.ended_by]} "
        + ("" if found.counts == "nothing" else f"after {spent}")
        + f"({found.seconds:.2f} s, seed {found.seed}).",
        *members,
        *(_rule_lines(found.rules) if members else ()),
        *(
            f"Answer {rank}, {_value(answer)}: {' '.join(map(_label, answer.solution))}"
            for rank, answer in enumerate(found.answers[1:], 2)
        ),
    ]
    return "\n".join(
        textwrap.fill(printable(line), _WIDTH, break_long_words=False, break_on_hyphens=False)
        for line in lines
    )


def _rule_lines(rules: list[Slack]) -> Iterator[str]:
    """The broken rules first. Of many, the rest are only counted."""
    for rule in sorted(rules, key=lambda each: each.slack >= 0)[:_MOST_RULES]:
        sides = {"at least": rule.at_least, "at most": rule.at_most}
        sides = {"exactly": rule.at_most} if rule.at_least == rule.at_most else sides
        limits = " and ".join(
            f"{words} {limit}" for words, limit in sides.items() if limit is not None
        )
        state = f"slack {rule.slack}" if rule.slack >= 0 else f"BROKEN by {-rule.slack}"
        yield f"{rule.name}: {rule.value}, {limits}, {state}"
    if len(rules) > _MOST_RULES:
        yield f"--json has all {len(rules):,} rules."


def _value(found: Solution | Answer) -> str:
    if found.standard_error is None:
        return str(found.objective)
    return f"{found.objective:.6g} +/- {found.standard_error:.2g}"


def _against_optimum(found: Solution) -> str:
    if not found.feasible:
        return ""
    stated = "the best known" if found.best_known else "the stated optimum"
    if found.beat_optimum:
        return f", which BEATS {stated} {found.optimum}"
    if found.ended_by == "proof" or found.bound == found.objective:
        return " (proved optimal)"
    if found.ended_by == "optimum":
        return f" ({stated})"
    if found.optimum is not None:
        return f" ({stated} is {found.optimum})"
    if found.bound is not None:
        return f" (none is better than {found.bound})"
    return " (no optimum is known)"


def _label(name: Any) -> str:
    text = str(name)
    return json.dumps(text, ensure_ascii=False) if " " in text or not text else text


def _finite(fields: dict[str, Any]) -> dict[str, Any]:
    return {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in fields.items()
    }
