"""Formulas whose clauses are hard, or have a weight."""

import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from problems.data.formula import Formula
from problems.data.limits import MOST_ELEMENTS
from problems.errors import InputError
from problems.instance import Instance

HARD = -1
"""The weight that marks a clause which must hold."""

_FORM = (
    "Give a dict such as {'hard': [[1, 2]], 'soft': [[-1], [-2]], 'weights': [3, 5]}, with "
    "variables from 1, and a whole weight from 0 to 2^63 - 1 for each soft clause."
)


@dataclass(frozen=True, eq=False)
class WeightedFormula:
    formula: Formula
    weights: NDArray[np.int64]
    """For each clause, what breaking it costs, or `HARD`."""

    @classmethod
    def unweighted(cls, formula: Formula) -> Self:
        return cls(formula, np.ones(formula.clause_count, np.int64))

    @classmethod
    def from_python(cls, value: Any) -> Instance:
        """A list of soft clauses, or a dict of `hard` clauses, `soft` ones and their `weights`."""
        given = value if isinstance(value, Mapping) else {"soft": value}
        try:
            hard, soft = (list(map(_whole, given.get(key, ()))) for key in ("hard", "soft"))
            weights = _whole(given.get("weights", [1] * len(soft)))
        except TypeError as error:
            raise InputError(_FORM) from error
        variables = {abs(literal) for clause in hard + soft for literal in clause}
        if not (
            given.keys() <= {"hard", "soft", "weights"}
            and 0 < min(variables, default=0) <= max(variables) <= MOST_ELEMENTS
            and len(weights) == len(soft)
            and all(0 <= weight < 2**63 for weight in weights)
        ):
            raise InputError(_FORM)
        formula = Formula.from_clauses(max(variables), hard + soft)
        return Instance("clauses", cls(formula, np.array([HARD] * len(hard) + weights, np.int64)))

    @cached_property
    def is_hard(self) -> NDArray[np.bool_]:
        return self.weights == HARD

    @cached_property
    def soft_weights(self) -> NDArray[np.int64]:
        """With 0 for the hard clauses."""
        return np.maximum(self.weights, 0)

    @cached_property
    def soft_total(self) -> int:
        return exact_sum(self.soft_weights)


def _whole(numbers: Iterable[Any]) -> list[int]:
    return list(map(operator.index, numbers))


def exact_sum(numbers: NDArray[np.int64]) -> int:
    """In two halves, because NumPy's own sum wraps round silently."""
    return (int((numbers >> 32).sum()) << 32) + int((numbers & 0xFFFFFFFF).sum())
