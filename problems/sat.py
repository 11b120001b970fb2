"""Satisfiability: the subset holds the true variables, and U counts the false clauses."""

from collections.abc import Iterator

import numpy as np

from problems.constraints.space import Space
from problems.data.formula import Formula
from problems.forms import Clauses
from problems.forms.form import Restriction
from problems.kernels.clause_lists import clause_lists
from problems.kernels.clause_scores import new_clause_scores
from problems.kernels.packed_assignment import fits_packed, new_packed_assignment
from problems.problem import FALSE_CLAUSES, Kernel, Subset
from problems.sources.generators import FORMULA_GENERATORS


class Sat(Clauses):
    data_type = Formula
    generators = FORMULA_GENERATORS
    objective_name = FALSE_CLAUSES
    default_optimum = 0

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.n = formula.n
        self.lists = clause_lists(formula)

    def utility(self, subset: Subset) -> int:
        return int(np.count_nonzero(self.formula.unsatisfied(subset)))

    def feasible(self, subset: Subset) -> bool:
        return self.utility(subset) == 0

    def restrictions(self, space: Space, toll: int = 0) -> Iterator[Restriction]:
        if not toll:
            yield Restriction(
                Sat(self.formula.left_open(space.included, space.is_free)[0]), 0, space
            )

    def kernel(self, scans: bool) -> Kernel:
        # Keeping every flip's score up to date only pays when a step looks at them all.
        if not scans and fits_packed(self.lists):
            return new_packed_assignment(self.lists)
        return new_clause_scores(self.lists)
