"""A MaxSAT search's state: weights that steer it roughly, and prices that give U exactly."""

from typing import NamedTuple

import numpy as np

from algorithms import Run, compiled
from algorithms.specialists.formulas.incumbent import Incumbent, new_incumbent
from algorithms.specialists.formulas.weighted_scores import (
    HARD,
    SOFT,
    WeightedScores,
    new_weighted_scores,
)
from problems.forms import WeightedClauses

_TOTAL_WEIGHT = 2.0**50
"""Of all clauses at the start. It leaves room for a rise of a thousand times as much."""


@compiled
class PricedClauses(NamedTuple):
    clauses: WeightedScores
    mean_weight: float
    """Of the soft clauses, at the start."""
    heaviest_literal: int
    """The most soft weight that any literal has."""
    empty_soft_price: int
    empty_hard_price: int
    soft_total: int
    counts_tiers_apart: bool
    """Whether the U of an infeasible assignment leaves out its cost, as in `MaxSat.utility`."""
    incumbent: Incumbent

    def favour_hard_clauses(self) -> None:
        """Raise the hard clauses' weights above all that a flip can gain.

        Call it after `forget_weights` and before `begin`. A large formula then stays near feasible,
        where from light weights it would not get back.
        """
        clauses = self.clauses
        for clause in range(len(clauses.weights)):
            if clauses.tiers[clause] == HARD:
                clauses.raise_unscored(clause, self.heaviest_literal)

    def begin(self, run: Run) -> None:
        run.prove(self._utility(0, 0))
        self.clauses.load(run.subset)
        self.incumbent.begin(run)

    def flip(self, run: Run, variable: int) -> None:
        clauses = self.clauses
        clauses.flip(run.subset, variable)
        self.incumbent.flip(run, variable)
        utility = self._utility(clauses.cost(HARD), clauses.cost(SOFT))
        if clauses.false_count(HARD) and utility <= self.soft_total:
            run.spend(1)  # As the run's best, it could hide a feasible assignment.
        else:
            self.incumbent.step(run, utility)

    def _utility(self, penalty: int, cost: int) -> int:
        penalty += self.empty_hard_price
        if penalty and self.counts_tiers_apart:
            return self.soft_total + penalty
        return self.empty_soft_price + cost + penalty


def new_priced_clauses(problem: WeightedClauses) -> PricedClauses:
    lists, penalised = problem.lists, problem.penalised_weights
    is_soft = ~problem.clauses.is_hard[lists.kept]
    is_empty = np.diff(lists.starts) == 0
    if penalised is None:
        prices = np.where(is_soft, problem.clauses.weights[lists.kept], 1)
    else:
        prices = penalised[lists.kept]
    soft = np.where(is_soft & ~is_empty, prices, 0).astype(float)
    mean_weight = _TOTAL_WEIGHT / (len(prices) + 1)
    scale = mean_weight * np.count_nonzero(soft) / max(soft.sum(), 1)
    base_weights = np.maximum(soft * scale, 1).astype(np.int64)
    literal_weights = np.bincount(lists.literals, base_weights.repeat(np.diff(lists.starts)))
    return PricedClauses(
        clauses=new_weighted_scores(lists, is_soft, prices, base_weights),
        mean_weight=mean_weight,
        heaviest_literal=int(literal_weights.max(initial=0)),
        empty_soft_price=int(prices[is_empty & is_soft].sum()),
        empty_hard_price=int(prices[is_empty & ~is_soft].sum()),
        soft_total=problem.clauses.soft_total,
        counts_tiers_apart=penalised is None,
        incumbent=new_incumbent(problem.n),
    )
