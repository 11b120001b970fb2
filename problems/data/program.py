"""The data of a 0/1 program."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.data import checks
from problems.data.from_python.points import index_of
from problems.data.from_python.series import aligned, is_labelled
from problems.data.rules import Rules, entries_of
from problems.data.whole_numbers import as_costs, unrounded
from problems.errors import InputError
from problems.instance import Instance

_FORM = (
    "Give a dict with the `costs` to minimise or the `values` to maximise, and perhaps a `matrix` "
    "with its rows' limits `at_least` and `at_most`. Rows can also come as rules=."
)


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """The objective is `costs @ x + offset`, in units of `1 / scale`."""

    costs: NDArray[np.int64]
    rules: Rules
    offset: int = 0
    scale: int = 1

    def __post_init__(self) -> None:
        if not isinstance(self.rules, Rules):
            raise InputError("rules must be Rules, such as Rules.from_entries gives.")
        checks.store(self, "costs", checks.summable("costs", self.costs, (self.rules.n,), 60))
        checks.store(self, "offset", int(checks.summable("offset", self.offset, (), 60)))
        checks.store_scale(self)

    @property
    def n(self) -> int:
        return self.rules.n

    def in_words(self) -> str:
        return f"a 0/1 program with {self.rules.n:,} variables and {len(self.rules):,} rows"

    @classmethod
    def from_python(cls, given: Any) -> Instance:
        keys = (
            given.keys() - {"matrix", "at_least", "at_most"} if isinstance(given, Mapping) else ()
        )
        if keys not in ({"costs"}, {"values"}):
            raise InputError(_FORM)
        (key,) = keys
        terms = given[key]
        try:
            costs, scale, notes = as_costs(terms.values() if isinstance(terms, Mapping) else terms)
        except TypeError:
            raise InputError(f"{key} must hold a number for each variable. {_FORM}") from None
        labels = list(terms) if isinstance(terms, Mapping) else index_of(terms, len(costs))
        program = cls(np.array(costs), _rows(given, labels), scale=scale)
        direction = {"maximise": True} if key == "values" else {}
        return Instance("program", program, labels=labels, notes=notes, parameters=direction)


def _rows(given: Mapping[str, Any], labels: Any) -> Rules:
    n, limits = len(labels), given.keys() & {"at_least", "at_most"}
    if ("matrix" in given) != bool(limits):
        raise InputError(f"A matrix and its limits go together. {_FORM}")
    if not limits:
        return Rules.none(n)
    matrix, names = given["matrix"], []
    sides = [given.get("at_least", -math.inf), given.get("at_most", math.inf)]
    if is_labelled(matrix) and matrix.ndim == 2:
        matrix, names = (
            aligned("the matrix's columns", matrix.T, labels).T,
            list(map(str, matrix.index)),
        )
        sides = [aligned("the limits", side, matrix.index) for side in sides]
    (height, width), entries = entries_of(matrix)
    if width != n:
        raise InputError(f"The matrix has {width:,} columns, but there are {n:,} variables.")
    try:
        lower, upper = (np.broadcast_to(unrounded(side), height).tolist() for side in sides)
        if not np.isnan(np.array([lower, upper], float)).any():
            return Rules.from_entries(n, entries, lower, upper, names)
    except (TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
    raise InputError(f"at_least and at_most must be one number, or {height:,}: one for each row.")
