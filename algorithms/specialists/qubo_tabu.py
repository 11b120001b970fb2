"""One-flip tabu search with perturbation for dense QUBO and max-cut, after Palubeckis (2006)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms import Descent, Run, Specialist, compiled, require_count
from algorithms.operators.subsets import copy_subset
from algorithms.specialists.cuts.dense_deltas import DenseDeltas, new_dense_deltas
from problems import Subset
from problems.forms import Quadratic

_MOST_ELEMENTS = 10_000
_TENURE_SPREAD = 10


@compiled
class _Walks(NamedTuple):
    deltas: DenseDeltas
    best: Subset
    tenure: int
    patience: int
    rounds: int

    def descend(self, run: Run) -> None:
        self.deltas.load(run)
        copy_subset(run.subset, self.best)
        lowest, stale = run.utility(), 0
        while stale < self.rounds and not run.over():
            reached = self._walk(run, lowest)
            stale = 0 if reached < lowest else stale + 1
            lowest = reached
            for element in range(len(self.best)):
                if run.subset[element] != self.best[element]:
                    self.deltas.flip(run, element)
            if stale < self.rounds:
                for drawn in range(1 + run.random.below(1 + len(self.best) // 3)):
                    self.deltas.flip(run, run.draw(drawn))

    def _walk(self, run: Run, lowest: int) -> int:
        """Make one tabu walk. Returns the descent's lowest U, whose subset it keeps in `best`."""
        self.deltas.free_all()
        own_lowest, idle = run.utility(), 0
        while idle < self.patience and not run.over():
            element = self.deltas.best_allowed(run, own_lowest - run.utility())
            self.deltas.flip(run, element)
            tenure = self.tenure + run.random.below(_TENURE_SPREAD)
            self.deltas.forbid(element, min(tenure, len(self.best) // 2))
            idle = 0 if run.utility() < own_lowest else idle + 1
            own_lowest = min(own_lowest, run.utility())
            if run.utility() < lowest:
                lowest = run.utility()
                copy_subset(run.subset, self.best)
        return lowest


@dataclass(frozen=True)
class QuboTabu(Specialist, Descent):
    needs = Quadratic

    patience: int = 5
    """A walk ends after this many moves per element that do not beat its own best."""
    rounds: int = 20
    """A descent ends after this many walks in a row that do not beat its best."""

    def __post_init__(self) -> None:
        require_count(self, "patience", least=1, most=1000)
        require_count(self, "rounds", least=1)

    def declines(self, problem: Quadratic) -> str | None:
        too_large = problem.n > _MOST_ELEMENTS
        return f"its matrix has room for {_MOST_ELEMENTS} elements" if too_large else None

    def descent(self, n: int) -> _Walks:
        deltas = new_dense_deltas(self.problem.form)
        return _Walks(deltas, np.zeros(n, np.bool_), 1 + n // 100, self.patience * n, self.rounds)
