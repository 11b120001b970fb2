"""Iterated local search (ILS), around any descent."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from algorithms import Algorithm, Descent, Run, compiled, require_count
from algorithms.operators.subsets import copy_subset
from problems import InputError, Subset


@compiled
class _Iterate(NamedTuple):
    descent: Any
    strength: int
    incumbent: Subset

    def search(self, run: Run) -> None:
        run.restart()
        incumbent_utility = run.utility()
        has_incumbent = False
        while not run.over():
            self.descent.descend(run)
            if not has_incumbent or run.utility() <= incumbent_utility:
                copy_subset(run.subset, self.incumbent)
                incumbent_utility, has_incumbent = run.utility(), True
            else:
                self._return_to_incumbent(run)
            if not run.over():
                self._kick(run)

    def _return_to_incumbent(self, run: Run) -> None:
        for element in range(len(run.subset)):
            if run.subset[element] != self.incumbent[element]:
                run.flip(element)

    def _kick(self, run: Run) -> None:
        # Kicks of one size could reach only a few subsets when n is small.
        for drawn in range(1 + run.random.below(self.strength)):
            run.flip(run.draw(drawn))
        run.evaluate()


@dataclass(frozen=True)
class IteratedSearch(Algorithm):
    search: Descent
    strength: int = 10
    """A kick flips from 1 to this many elements."""

    def __post_init__(self) -> None:
        if not isinstance(self.search, Descent):
            raise InputError(
                f"Iterated local search cannot wrap {type(self.search).__name__}, which never "
                "ends by itself. Wrap a descent, such as shc or ts."
            )
        require_count(self, "strength", least=1)

    @property
    def scans(self) -> bool:
        return self.search.scans

    def searcher(self, n: int) -> _Iterate:
        return _Iterate(self.search.descent(n), min(self.strength, n), np.zeros(n, np.bool_))
