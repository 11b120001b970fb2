"""PAWS (Thornton, Pham, Bain and Ferreira, 2004): clauses that stay false gain weight."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms import Descent, Run, Specialist, compiled, require_count
from algorithms.specialists.formulas.incumbent import Incumbent, new_incumbent
from algorithms.specialists.formulas.weighted_scores import (
    HARD,
    WeightedScores,
    new_weighted_scores,
)
from problems.forms import Clauses
from problems.kernels.clause_lists import ClauseLists

_FLAT_CHANCE = 0.15
_SAMPLES = 50


@compiled
class AdditiveWeighting(NamedTuple):
    clauses: WeightedScores
    empty_clauses: int
    incumbent: Incumbent
    period: int
    stagnation: int

    def descend(self, run: Run) -> None:
        self.weigh(run, self.period, self.stagnation)

    def weigh(self, run: Run, period: int, stagnation: int) -> None:
        clauses = self.clauses
        run.prove(self.empty_clauses)
        clauses.forget_weights()
        clauses.load(run.subset)
        self.incumbent.begin(run)
        rises = 0
        while self.incumbent.goes_on(run, stagnation):
            variable = clauses.best_improving(_SAMPLES, run.random)
            if variable < 0 and run.random.uniform() <= _FLAT_CHANCE:
                variable = self._flat_move()
            if variable >= 0:
                clauses.flip(run.subset, variable)
                self.incumbent.flip(run, variable)
                self.incumbent.step(run, self.empty_clauses + clauses.false_count(HARD))
                continue
            for rank in range(clauses.false_count(HARD)):
                clauses.raise_weight(clauses.false_clause(HARD, rank), 1)
            rises += 1
            if rises == period:
                clauses.lower_weights(0.0)
                rises = 0
            self.incumbent.pause(run)
        self.incumbent.go_back(run)

    def _flat_move(self) -> int:
        best = -1
        for rank in range(self.clauses.false_count(HARD)):
            best = self.clauses.best_in(self.clauses.false_clause(HARD, rank), best)
        return best if self.clauses.scores[best] == 0 else -1


@dataclass(frozen=True)
class Paws(Specialist, Descent):
    needs = Clauses

    period: int = 10
    """Lower the raised weights after this many rises. The paper calls it MaxInc."""
    stagnation: int = 10**7
    """End the descent after this many moves in a row that don't beat its best."""

    def __post_init__(self) -> None:
        require_count(self, "period", least=2)
        require_count(self, "stagnation", least=1)

    def descent(self, n: int) -> AdditiveWeighting:
        return self.weighting_on(self.problem.lists)

    def weighting_on(self, lists: ClauseLists) -> AdditiveWeighting:
        ones = np.ones(len(lists.kept), np.int64)
        return AdditiveWeighting(
            clauses=new_weighted_scores(lists, ones == 0, ones, ones),
            empty_clauses=int(np.count_nonzero(np.diff(lists.starts) == 0)),
            incumbent=new_incumbent(lists.n),
            period=self.period,
            stagnation=self.stagnation,
        )
