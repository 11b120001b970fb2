"""Random 3-SAT with a hidden satisfying assignment."""

import numpy as np

from problems.data.formula import Formula
from problems.data.limits import MOST_ELEMENTS, MOST_GENERATED_ENTRIES
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require

_THRESHOLD_RATIO = 4.26


def planted_sat(*, n: int, clauses: int | None = None, seed: int = 0) -> Instance:
    """Each clause is uniform among those of three variables that the assignment satisfies."""
    require("n", n, 3, MOST_ELEMENTS)
    clauses = round(_THRESHOLD_RATIO * n) if clauses is None else clauses
    require("clauses", clauses, 1, MOST_GENERATED_ENTRIES // 3)
    draws = Draws(seed)
    hidden = draws.below(2, n)
    first, second, third = (draws.below(n - taken, clauses) for taken in range(3))
    second += second >= first
    third += third >= np.minimum(first, second)
    third += third >= np.maximum(first, second)
    variables = np.column_stack([first, second, third])
    is_true = (1 + draws.below(7, clauses))[:, None] >> np.arange(3) & 1
    literals = np.where(is_true == hidden[variables], variables + 1, -variables - 1)
    starts = 3 * np.arange(clauses + 1, dtype=np.int64)
    formula = Formula(n, starts, literals.astype(np.int32).reshape(-1))
    return Instance(f"planted_sat:n{n}:clauses{clauses}:seed{seed}", formula, optimum=0)
