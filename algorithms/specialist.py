"""Algorithms that see the problem's data, and how the rest of the code tells them from others."""

import copy
from typing import Any, ClassVar

from algorithms.algorithm import Algorithm, Descent
from problems.constraints import Constraints
from problems.problem import Problem


class Specialist(Algorithm):
    """It keeps its own state, and tells the run of each move. Add `Descent` if it ends by itself.

    `searcher` and `descent` only lay out arrays, and are not timed: work belongs in the search.
    """

    serves: ClassVar[tuple[type[Problem], ...]]
    counts: ClassVar[str] = "moves"
    """What the column `evaluations` holds."""

    problem: Any
    """Set before `searcher` or `descent` is called."""
    constraints: Constraints
    """Set with it."""

    def declines(self, problem: Any) -> str | None:
        """What it cannot do with this instance of a problem that it serves, if anything."""
        return None

    def honours(self, constraints: Constraints) -> bool:
        """A descent gets its start from the run. Anything more, a specialist must keep itself."""
        return isinstance(self, Descent) and not constraints.restricts


def specialist_in(algorithm: Algorithm) -> Specialist | None:
    """The algorithm itself, or the one that it wraps."""
    if isinstance(algorithm, Specialist):
        return algorithm
    inner = getattr(algorithm, "search", None)
    return specialist_in(inner) if isinstance(inner, Algorithm) else None


def counted_unit(algorithm: Algorithm) -> str:
    specialist = specialist_in(algorithm)
    return specialist.counts if specialist else "evaluations"


def misfit(
    algorithm: Algorithm, problem: Problem, constraints: Constraints | None = None
) -> str | None:
    """Why the algorithm cannot run on the problem. None if it can."""
    specialist = specialist_in(algorithm)
    if specialist is None:
        return None
    # A subclass may have another utility, which the specialist would know nothing of.
    if type(problem) not in specialist.serves:
        return "it serves only " + ", ".join(served.__name__ for served in specialist.serves)
    if constraints and not specialist.honours(constraints):
        return "it cannot keep to " + ", ".join(constraints.as_dict())
    return specialist.declines(problem)


def given(
    algorithm: Algorithm, problem: Problem, constraints: Constraints | None = None
) -> Algorithm:
    """A copy whose specialist, however deep it is wrapped, sees the problem."""
    seeing = copy.copy(algorithm)
    if isinstance(algorithm, Specialist):
        object.__setattr__(seeing, "problem", problem)
        object.__setattr__(seeing, "constraints", constraints or Constraints())
    else:
        inner = given(algorithm.search, problem, constraints)  # type: ignore[attr-defined]
        object.__setattr__(seeing, "search", inner)
    return seeing
