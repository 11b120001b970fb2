"""Weighted partial MaxSAT whose hard clauses are known to be satisfiable."""

import numpy as np

from problems.data.formula import Formula
from problems.data.limits import MOST_GENERATED_ENTRIES
from problems.data.weighted_formula import HARD, WeightedFormula
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require
from problems.sources.generators.planted_sat import planted_sat


def random_max_sat(
    *, n: int, hard: int | None = None, soft: int | None = None, seed: int = 0
) -> Instance:
    """Planted hard clauses of three literals, and uniform soft ones of two that weigh 1 to 100."""
    require("n", n, 3, MOST_GENERATED_ENTRIES // 16)
    hard, soft = n if hard is None else hard, 5 * n if soft is None else soft
    require("hard", hard, 0, MOST_GENERATED_ENTRIES // 6)
    require("soft", soft, 1, MOST_GENERATED_ENTRIES // 4)
    draws = Draws(seed)
    planted = planted_sat(n=n, clauses=max(hard, 1), seed=int(draws.below(2**62, 1)[0])).data
    first, second = draws.below(n, soft), draws.below(n - 1, soft)
    variables = np.column_stack([first, second + (second >= first)]).reshape(-1) + 1
    literals = [planted.literals[: 3 * hard], variables * (2 * draws.below(2, 2 * soft) - 1)]
    starts = np.concatenate([[0], np.repeat([3, 2], [hard, soft]).cumsum()])
    formula = Formula(n, starts, np.concatenate(literals).astype(np.int32))
    weights = np.concatenate([np.full(hard, HARD), 1 + draws.below(100, soft)])
    name = f"random_max_sat:n{n}:hard{hard}:soft{soft}:seed{seed}"
    return Instance(name, WeightedFormula(formula, weights))
