"""What `solve` may know of an instance when it picks a search. Each is cheap to compute."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from problems.problem import Problem
from runner.config import values


def lacks_kernel(problem: Problem) -> bool:
    """Told without building one. `is_slow` is for a class whose parameters decide."""
    return type(problem).kernel is Problem.kernel or getattr(problem, "is_slow", False) is True


def _conflicts(problem: Any) -> float:
    """Of a clique, cover or independent set: the share of pairs that exclude each other."""
    from algorithms.specialists.graphs.conflict_graph import conflicts_of

    return float(2 * conflicts_of(problem).edge_count / problem.n**2)


_FEATURES: dict[str, Callable[[Any], float]] = {
    "n": lambda problem: problem.n,
    "slow": lacks_kernel,
    "conflicts": _conflicts,
    "degree": lambda problem: len(problem.form.couplings) / problem.n,
    "weighted": lambda problem: problem.weights is not None,
}


class Condition(NamedTuple):
    feature: str
    above: float
    below: float

    def holds(self, problem: Problem, budget: int) -> bool:
        if self.feature == "budget":
            return self.above < budget < self.below
        try:
            return self.above < _FEATURES[self.feature](problem) < self.below
        except AttributeError:  # A plug-in may inherit the list of a problem unlike itself.
            return False


def conditions(when: Any) -> list[Condition]:
    """From a section such as `{n: {above: 100, below: 5000}, weighted: false}`."""
    section = values.section("when", when)
    values.known_keys(section, (*_FEATURES, "budget"), "when.")
    found = []
    for feature, given in section.items():
        if isinstance(given, bool):
            given = {"above": 0} if given else {"below": 1}
        limits = values.section(f"when.{feature}", given)
        values.known_keys(limits, ("above", "below"), f"when.{feature}.")
        limits = {key: values.number(f"when.{feature}.{key}", limits[key]) for key in limits}
        found.append(Condition(feature, **{"above": -math.inf, "below": math.inf, **limits}))
    return found
