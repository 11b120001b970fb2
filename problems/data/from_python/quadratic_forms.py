"""A quadratic form from a matrix, or from a dict of its entries."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from problems.data.quadratic_form import QuadraticForm
from problems.data.whole_numbers import as_whole
from problems.errors import InputError
from problems.instance import Instance

_FORM = "Q is a square matrix of numbers, dense or sparse, or a dict such as {(0, 1): -2.5}."


def form_instance(value: Any) -> Instance:
    """x'Qx as it is written: every entry counts once, on whichever side of the diagonal."""
    try:
        labels, pairs, values = _entries(value)
    except (TypeError, ValueError) as error:
        raise InputError(_FORM) from error
    whole, scale, notes = as_whole(values)
    form = QuadraticForm.from_entries(len(labels), pairs, whole, scale)
    return Instance("matrix", form, labels=labels, notes=notes)


def _entries(value: Any) -> tuple[Sequence[Any], np.ndarray, np.ndarray]:
    if isinstance(value, Mapping):
        places: dict[Any, int] = {}
        pairs = [[places.setdefault(end, len(places)) for end in (a, b)] for a, b in value]
        if not pairs:
            raise ValueError("no entries")
        return list(places), np.array(pairs), np.array(list(value.values()), float)
    matrix = value.tocoo() if hasattr(value, "tocoo") else np.asarray(value, float)
    n, columns = matrix.shape
    if n != columns or not n:
        raise ValueError("not square")
    if isinstance(matrix, np.ndarray):
        return range(n), np.argwhere(matrix), matrix[matrix != 0]
    return range(n), np.column_stack([matrix.row, matrix.col]), matrix.data.astype(float)
