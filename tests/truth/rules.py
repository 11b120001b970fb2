"""Random rules as users write them, each with its rows in exact fractions."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import scipy.sparse
from scipy.optimize import LinearConstraint

from tests.truth.cases import SCALES, linear_row, total


class Row(NamedTuple):
    coefficients: list
    lower: Fraction
    upper: Fraction

    def slack(self, members):
        value = total(self.coefficients)(members)
        return min(value - self.lower, self.upper - value)


def draw_rules(rng, n, first_label):
    """The value of `rules=`, and the rows that it stands for, in order."""
    kinds = [_budget, _matrix, _count, _per, *[_needs, _conflicts] * (n > 1)]
    drawn = [
        kinds[rng.integers(len(kinds))](rng, n, first_label) for _ in range(rng.integers(1, 4))
    ]
    return [rule for rule, _ in drawn], [row for _, rows in drawn for row in rows]


def _limits(lower, upper):
    return {key: x for key, x in (("at_least", lower), ("at_most", upper)) if math.isfinite(x)}


def _budget(rng, n, first):
    given, typed, row = linear_row(rng, n, str(rng.choice(SCALES)))
    amounts = given if rng.integers(2) else {first + i: given[i] for i in rng.permutation(n)}
    return {"budget": amounts, **_limits(*typed)}, [Row(*row)]


def _matrix(rng, n, first):
    scale = str(rng.choice(SCALES[:-1]))  # SciPy keeps its limits as floats.
    given, typed, rows = zip(*(linear_row(rng, n, scale) for _ in range(2)), strict=True)
    matrix = (np.array, scipy.sparse.csr_array)[rng.integers(2)](np.array(given))
    return LinearConstraint(matrix, *zip(*typed, strict=True)), [Row(*row) for row in rows]


def _count(rng, n, first):
    holds, count = (rng.random(n) < 0.6).tolist(), int(rng.integers(3))
    labels = [first + i for i in range(n) if holds[i]]
    return {"count": labels, "exactly": count}, [Row(holds, count, count)]


def _per(rng, n, first):
    groups, limits = rng.integers(3, size=n), [(1, 1), (-math.inf, 1), (1, 2)][rng.integers(3)]
    rows = [Row((groups == group).tolist(), *limits) for group in np.unique(groups)]
    return {"per": groups, **_limits(*limits)}, rows


def _needs(rng, n, first):
    one, other = rng.permutation(n)[:2].tolist()
    row = [(i == one) - (i == other) for i in range(n)]
    return {"needs": {first + one: first + other}}, [Row(row, -math.inf, 0)]


def _conflicts(rng, n, first):
    group = rng.permutation(n)[: rng.integers(2, 4)]
    return {"conflicts": [first + group]}, [Row([i in group for i in range(n)], -math.inf, 1)]
