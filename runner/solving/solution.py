"""What `solve` returns, and how it is printed."""

import json
import math
import textwrap
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from runner.report.wording import printable

Ending = Literal["optimum", "budget", "time", "interrupted"]
_WIDTH = 80
_ENDINGS = {
    "optimum": "reached its target",
    "budget": "spent its budget",
    "time": "ran out of time",
    "interrupted": "was interrupted",
}


@dataclass(frozen=True)
class Solution:
    """Its fields are the keys of `solve --json`."""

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


def as_json(solution: Solution) -> str:
    """Strict JSON has no infinity, so a utility that never left it is null."""
    fields = {
        key: None if _is_infinite(value) else value for key, value in asdict(solution).items()
    }
    return json.dumps(fields)


def as_text(found: Solution) -> str:
    worth = f"{found.objective_name} = {found.objective}"
    if not found.feasible:
        worth = f"no feasible subset was found. The nearest has {worth}"
    lines = [
        f"{found.instance}: {worth}{_against_optimum(found)}",
        *(f"{key.replace('_', ' ')}: {value}" for key, value in found.details.items()),
        f"{found.algorithm} {_ENDINGS[found.ended_by]} after {found.evaluations:,} evaluations "
        f"({found.seconds:.2f} s, seed {found.seed}).",
        f"{len(found.solution):,} of {found.n:,} elements"
        + (":" if found.feasible else ", NOT feasible:"),
        " ".join(map(_label, found.solution)),
    ]
    return "\n".join(
        textwrap.fill(printable(line), _WIDTH, break_long_words=False, break_on_hyphens=False)
        for line in lines
    )


def _against_optimum(found: Solution) -> str:
    if not found.feasible:
        return ""
    if found.optimum is None:
        return " (no optimum is known)"
    if found.beat_optimum:
        return f", which BEATS the stated optimum {found.optimum}"
    if found.ended_by == "optimum":
        return " (the stated optimum)"
    return f" (the stated optimum is {found.optimum})"


def _label(name: Any) -> str:
    text = str(name)
    return json.dumps(text, ensure_ascii=False) if " " in text or not text else text


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float) and not math.isfinite(value)
