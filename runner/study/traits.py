"""What a sample of local optima tells about a landscape."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from algorithms.adaptive import Adaptive
from algorithms.hill_climbing import HillClimbing
from algorithms.operators.survey import survey
from algorithms.run.engine import Engine
from problems.errors import InputError
from problems.problem import Problem, Subset

_DESCENT = HillClimbing(stagnation=100)
_FAMILIES = 50
_FEWEST_FAMILIES = 3


@dataclass(frozen=True)
class Traits:
    """A landscape's traits, which docs/study.md explains. One that is undefined is None."""

    optima: int
    distance: float
    correlation: float | None
    plateau: float
    agreement: float | None
    offspring: float


def measure(problem: Problem, budget: int, seed: int = 0) -> Traits:
    """Measure a problem's traits from a sample of local optima.

    The sample may take the budget, and the search for the best subset takes as much again.
    """
    sample = survey(problem, _DESCENT, _FAMILIES, budget, seed)
    if len(sample.ends) < 3 * _FEWEST_FAMILIES:
        raise InputError(
            f"Fewer than {3 * _FEWEST_FAMILIES} descents ended within {budget:,} evaluations, "
            "which is too few to measure. Raise budget."
        )
    found = Engine(problem, Adaptive(), "fair", budget).run(seed)
    lowest = int(sample.utilities.argmin())
    is_found = found.best_utility <= sample.utilities[lowest]
    best = found.best_subset if is_found else sample.ends[lowest]
    return traits_of(sample.ends, sample.utilities, sample.ties, best)


def traits_of(
    ends: NDArray[np.bool_], utilities: NDArray[np.float64], ties: NDArray[np.int64], best: Subset
) -> Traits:
    """The traits of descents' end points, of which every third is the child of the two before."""
    is_optimum = np.arange(len(ends)) % 3 < 2
    optima, own, children = ends[is_optimum], utilities[is_optimum], utilities[~is_optimum, None]
    count, n = optima.shape
    right = np.count_nonzero(optima == best, axis=0)
    # Ordered pairs of different optima, for each element.
    both_right, both_wrong = right * (right - 1), (count - right) * (count - right - 1)
    agreeing = int((both_right + both_wrong).sum())
    return Traits(
        optima=count,
        distance=1 - agreeing / (n * count * (count - 1)),
        correlation=rank_correlation(np.count_nonzero(optima != best, axis=1), own),
        plateau=float(ties[is_optimum].mean() / n),
        agreement=int(both_right.sum()) / agreeing if agreeing else None,
        offspring=float((children < own).mean() + (children == own).mean() / 2),
    )


def rank_correlation(one: NDArray[np.number], other: NDArray[np.number]) -> float | None:
    """Spearman's correlation, which a penalty's size cannot sway. None if a side is constant."""
    from scipy.stats import spearmanr

    if (one == one[0]).all() or (other == other[0]).all():
        return None
    return float(spearmanr(one, other).statistic)
