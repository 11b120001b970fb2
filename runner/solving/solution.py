"""What `solve` answers."""

from dataclasses import dataclass, field
from typing import Any, Literal

Ending = Literal["optimum", "budget", "time", "interrupted"]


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
