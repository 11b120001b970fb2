"""Weighted partial MaxSAT: the subset holds the true variables, and U weighs the false clauses."""

from collections.abc import Iterator
from pathlib import Path
from types import MappingProxyType

import numpy as np

from problems.constraints.space import Space
from problems.data.formula import Formula
from problems.data.weighted_formula import WeightedFormula, exact_sum
from problems.data.whole_numbers import scaled_cost, unscaled
from problems.errors import InputError
from problems.feasibility.penalties import tight_weights
from problems.forms import WeightedClauses
from problems.forms.form import Restriction
from problems.instance import Instance
from problems.kernels.clause_lists import clause_lists
from problems.kernels.clause_tiers import new_clause_tiers
from problems.kernels.penalised_clauses import new_penalised_clauses
from problems.problem import Kernel, Subset
from problems.sources.generators.random_max_sat import random_max_sat

PENALTIES = ("tight", "strict")


class MaxSat(WeightedClauses):
    """The cheapest assignment. Under either penalty, an infeasible U is above the optimum.

    `tight` searches better. `strict` puts it above every feasible subset's, optimal or not.
    """

    data_type = WeightedFormula
    generators = MappingProxyType({"random_max_sat": random_max_sat})
    objective_name = "cost"
    added_attributes = ("_is_strict",)

    def __init__(self, clauses: WeightedFormula, penalty: str = "tight") -> None:
        if penalty not in PENALTIES:
            raise InputError.unknown("penalty", str(penalty), PENALTIES)
        if clauses.soft_total + max(1, int(clauses.is_hard.sum())) >= 2**63:
            raise InputError(
                f"The soft weights add up to {clauses.soft_total:,}. With one more for each hard "
                "clause, that must stay below 2^63 for sums to be exact. Scale them down."
            )
        self.clauses = clauses
        self._is_strict = penalty == "strict"
        self.n = clauses.formula.n
        self.lists = clause_lists(clauses.formula)
        hard = tight_weights(clauses, self.lists) if penalty == "tight" else clauses.soft_total + 1
        weights = np.where(clauses.is_hard, hard, clauses.weights)
        self.penalised_weights = weights if exact_sum(weights) < 2**62 else None

    @property
    def penalty_is_strict(self) -> bool:
        return self._is_strict

    @classmethod
    def read(cls, path: Path, format: str | None = None) -> list[Instance]:
        from problems.formats import read_instances  # Workers never read files.
        from problems.formats.formulas import UNWEIGHTED

        return read_instances(path, cls.data_type, format, extra_readers=[UNWEIGHTED])

    def utility(self, subset: Subset) -> int:
        if self.penalised_weights is not None:
            return int(self.penalised_weights @ self.clauses.formula.unsatisfied(subset))
        broken = self._broken(subset)
        return self.clauses.soft_total + broken if broken else self._cost(subset)

    def objective(self, subset: Subset) -> float:
        return unscaled(self._cost(subset), self.clauses.scale)

    def target(self, optimum: float) -> float:
        return scaled_cost(optimum, self.clauses.scale)

    def _cost(self, subset: Subset) -> int:
        return int(self.clauses.soft_weights @ self.clauses.formula.unsatisfied(subset))

    def feasible(self, subset: Subset) -> bool:
        return self._broken(subset) == 0

    def restrictions(self, space: Space, toll: int = 0) -> Iterator[Restriction]:
        left, is_open = self.clauses.formula.left_open(space.included, space.is_free)
        weights, is_lost = self.clauses.weights[is_open], np.diff(left.starts) == 0
        units = np.arange(1, 1 + (space.n if toll else 0), dtype=np.int32)
        formula = Formula(
            space.n,
            np.append(left.starts[np.append(~is_lost, True)], left.starts[-1] + units),
            np.append(left.literals, -units if toll > 0 else units),
        )
        kept = np.append(weights[~is_lost], np.full(len(units), abs(toll)))
        penalty = "strict" if self.penalty_is_strict else "tight"
        form = MaxSat(WeightedFormula(formula, kept), penalty)
        yield Restriction(form, exact_sum(weights[is_lost]), space)

    def kernel(self, scans: bool) -> Kernel:
        if self.penalised_weights is None:
            return new_clause_tiers(self.clauses, self.lists)
        return new_penalised_clauses(self.lists, self.penalised_weights, self.clauses.is_hard)

    def _broken(self, subset: Subset) -> int:
        false = self.clauses.formula.unsatisfied(subset)
        return int(np.count_nonzero(false & self.clauses.is_hard))
