"""Row weighting: swap columns below the best cost, while uncovered rows grow heavier."""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms import Descent, Run, compiled, require_count
from algorithms.specialists.covering.core import new_core
from algorithms.specialists.covering.reduced_instance import ReducedInstance, new_reduced_instance
from algorithms.specialists.covering.specialist import CoverSpecialist
from algorithms.specialists.covering.weighting_search import (
    LONGEST_STAGNATION,
    LONGEST_TENURE,
    NO_COVER,
    WeightingSearch,
    new_weighting_search,
)


@compiled
class _RowWeighting(NamedTuple):
    instance: ReducedInstance
    weighting: WeightingSearch
    tenure: int
    stagnation: int

    def descend(self, run: Run) -> None:
        run.prove(0)
        self.instance.open_all()
        self.weighting.cover.core.select(self.instance, self.instance.open_columns)
        self.weighting.weigh_evenly()
        self.weighting.begin(NO_COVER)
        self.weighting.adopt(run)
        self.weighting.search(run, self.instance, self.tenure, self.stagnation, 0)


@dataclass(frozen=True)
class RowWeighting(CoverSpecialist, Descent):
    tenure: int = 2
    """The last this many added columns are not removed, unless they have become redundant."""
    stagnation: int = 10_000_000
    """Give up after this many moves with no cheaper cover."""

    def __post_init__(self) -> None:
        require_count(self, "tenure", least=0, most=LONGEST_TENURE)
        require_count(self, "stagnation", least=1, most=LONGEST_STAGNATION)

    def descent(self, n: int) -> _RowWeighting:
        instance = new_reduced_instance(self.problem.sets)
        weighting = new_weighting_search(new_core(instance))
        return _RowWeighting(instance, weighting, self.tenure, self.stagnation)
