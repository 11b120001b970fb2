"""Random 0/1 programs around a hidden feasible subset."""

import numpy as np

from problems.data.limits import MOST_ELEMENTS, MOST_GENERATED_ENTRIES
from problems.data.program import LinearProgram
from problems.data.rules import NO_LIMIT, Rules, sparse_rows
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require


def random_program(*, n: int, m: int | None = None, width: int = 8, seed: int = 0) -> Instance:
    """Each of `m` rows, n / 2 by default, has up to `width` terms. A tenth are equalities."""
    require("n", n, 1, MOST_ELEMENTS)
    require("width", width, 1, 10_000)
    m = (n + 1) // 2 if m is None else m
    require("m", m, 1, MOST_GENERATED_ENTRIES // width)
    draws = Draws(seed)
    hidden, costs = draws.below(2, n), draws.below(201, n) - 100
    columns = draws.below(n, m * width)
    values = (1 + draws.below(9, m * width)) * np.where(draws.below(4, m * width), 1, -1)
    sums = (values * hidden[columns]).reshape(m, width).sum(axis=1)
    kinds, slacks = draws.below(10, m), draws.below(6, m)
    lower = np.where(kinds < 5, sums - slacks * (kinds > 0), -NO_LIMIT)
    upper = np.where(kinds < 5, np.where(kinds > 0, NO_LIMIT, sums), sums + slacks)
    rows = sparse_rows(m, np.arange(m).repeat(width), columns, values)
    name = f"random_program:n{n}:m{m}:width{width}:seed{seed}"
    return Instance(name, LinearProgram(costs, Rules(n, *rows, lower, upper)))
