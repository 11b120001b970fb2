"""A formula from clauses."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

from problems.data.formula import Formula
from problems.data.limits import MOST_ELEMENTS
from problems.errors import InputError
from problems.instance import Instance

_FORM = "Clauses are lists of literals, such as [[1, -2], [2, 3]], with variables from 1."


def formula_instance(clauses: Any, n: int | None) -> Instance:
    try:
        listed = [list(clause) for clause in clauses]
    except TypeError as error:
        raise InputError(_FORM) from error
    largest = max((_largest(c, i, n or MOST_ELEMENTS) for i, c in enumerate(listed)), default=0)
    return Instance("clauses", Formula.from_clauses(n or largest, listed))


def _largest(clause: Iterable[Any], index: int, most: int) -> int:
    largest = 0
    for literal in clause:
        if not isinstance(literal, Integral) or isinstance(literal, bool) or literal == 0:
            raise InputError(f"clauses[{index}] holds {literal!r}. {_FORM}")
        largest = max(largest, abs(int(literal)))
    if largest > most:
        raise InputError(f"clauses[{index}] has variable {largest}, but the last is {most}.")
    return largest
