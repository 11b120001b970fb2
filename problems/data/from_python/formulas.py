"""A formula from clauses, plain or weighted."""

import operator
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

from problems.data.formula import Formula
from problems.data.limits import MOST_ELEMENTS
from problems.data.weighted_formula import HARD, WeightedFormula
from problems.data.whole_numbers import as_costs
from problems.errors import InputError
from problems.instance import Instance

_FORM = "Clauses are lists of literals, such as [[1, -2], [2, 3]], with variables from 1."
_WEIGHTED_FORM = (
    "Give a dict such as {'hard': [[1, 2]], 'soft': [[-1], [-2]], 'weights': [3, 5]}, with "
    "variables from 1, and a weight from 0 to 2^63 - 1 for each soft clause."
)


def formula_instance(clauses: Any, n: int | None) -> Instance:
    _refuse_cardinalities(clauses)
    if hasattr(clauses, "wght"):
        raise InputError("This is a WCNF, with weights. Solve it as max_sat.")
    n = n or getattr(clauses, "nv", None)  # PySAT's CNF.
    try:
        clauses = getattr(clauses, "clauses", clauses)
        listed = [list(clause) for clause in clauses]
    except TypeError as error:
        raise InputError(_FORM) from error
    largest = max((_largest(c, i, n or MOST_ELEMENTS) for i, c in enumerate(listed)), default=0)
    return Instance("clauses", Formula.from_clauses(n or largest, listed))


def _refuse_cardinalities(value: Any) -> None:
    if getattr(value, "atmosts", None) or getattr(value, "atms", None):
        raise InputError("Cardinality constraints are not read. Encode them with PySAT's CardEnc.")


def _largest(clause: Iterable[Any], index: int, most: int) -> int:
    largest = 0
    for literal in clause:
        if not isinstance(literal, Integral) or isinstance(literal, bool) or literal == 0:
            raise InputError(f"clauses[{index}] holds {literal!r}. {_FORM}")
        largest = max(largest, abs(int(literal)))
    if largest > most:
        raise InputError(f"clauses[{index}] has variable {largest}, but the last is {most}.")
    return largest


def weighted_instance(value: Any) -> Instance:
    """A list of soft clauses, or a dict of `hard` clauses, `soft` ones and their `weights`."""
    _refuse_cardinalities(value)
    given = value if isinstance(value, Mapping) else {"soft": getattr(value, "clauses", value)}
    if hasattr(value, "wght"):  # PySAT's WCNF.
        given = {"hard": value.hard, "soft": value.soft, "weights": value.wght}
    try:
        hard, soft = (list(map(_whole, given.get(key, ()))) for key in ("hard", "soft"))
        weights, scale, notes = as_costs(given.get("weights", [1] * len(soft)))
    except TypeError as error:
        raise InputError(_WEIGHTED_FORM) from error
    variables = {abs(literal) for clause in hard + soft for literal in clause}
    if not (
        given.keys() <= {"hard", "soft", "weights"}
        and 0 < min(variables, default=0) <= max(variables) <= MOST_ELEMENTS
        and len(weights) == len(soft)
        and all(0 <= weight < 2**63 for weight in weights)
    ):
        raise InputError(_WEIGHTED_FORM)
    formula = Formula.from_clauses(max(*variables, getattr(value, "nv", 0)), hard + soft)
    all_weights = np.array([HARD] * len(hard) + weights, np.int64)
    return Instance(
        "clauses", WeightedFormula(formula, all_weights).in_units_of(scale), notes=notes
    )


def _whole(numbers: Iterable[Any]) -> list[int]:
    return list(map(operator.index, numbers))
