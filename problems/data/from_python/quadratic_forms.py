"""A quadratic form from a matrix, or from a dict of its entries."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from problems.data.edge_columns import is_value_title
from problems.data.from_python.series import is_labelled, places_in
from problems.data.quadratic_form import QuadraticForm
from problems.data.whole_numbers import as_whole, float_notes
from problems.errors import InputError
from problems.instance import Instance

_FORM = "Q is a square matrix of numbers, dense or sparse, or a dict such as {(0, 1): -2.5}."


def form_instance(value: Any) -> Instance:
    """x'Qx as it is written: every entry counts once, on whichever side of the diagonal."""
    names = None
    if is_labelled(value) and value.ndim == 2 and len(value) == len(value.columns):
        names, value = _by_labels(value)
    try:
        labels, pairs, given = _entries(value)
        values = given.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(_FORM) from error
    whole, scale, notes = as_whole(values)
    notes = notes or (float_notes(given) if given.dtype == object else ())
    if len(labels) == 3 and (names or isinstance(value, list)) and is_like_entries(value):
        if is_value_title(str(names[2])) if names else isinstance(value[0], tuple):
            raise InputError(f"These look like entries (i, j, value), and not like Q. {_FORM}")
        notes += ("The three rows were taken for a matrix. Entries (i, j, value) go in a dict.",)
    form = QuadraticForm.from_entries(len(labels), pairs, whole, scale)
    return Instance("matrix", form, labels=names or labels, notes=notes)


def is_like_entries(rows: Any) -> bool:
    """Whether a square of numbers is likelier to be three rows (i, j, value) than a matrix."""
    square = np.asarray(rows, float)
    if square.shape != (3, 3) or (square[:, :2] < 0).any() or (square[:, :2] % 1).any():
        return False
    is_triangle = not (np.tril(square, -1).any() and np.triu(square, 1).any())
    are_distinct = len({*map(tuple, square[:, :2])}) == 3
    return are_distinct and not (is_triangle or (square == square.T).all())


def _by_labels(frame: Any) -> tuple[list[Any], Any]:
    """The variables of a square data frame, and the frame with both its axes in their order."""
    is_numbered = list(frame.index) == list(range(len(frame)))
    names = list(frame.columns if is_numbered and frame.columns.dtype.kind != "i" else frame.index)
    if len(set(names)) < len(names):
        raise InputError("Q has a label twice. Give each variable its own.")
    return names, frame.iloc[
        places_in("Q", frame.index, names), places_in("Q.T", frame.columns, names)
    ]


def _entries(value: Any) -> tuple[Sequence[Any], np.ndarray, np.ndarray]:
    if isinstance(value, Mapping):
        places: dict[Any, int] = {}
        pairs = [[places.setdefault(end, len(places)) for end in (a, b)] for a, b in value]
        if not pairs:
            raise ValueError("no entries")
        return list(places), np.array(pairs), np.array(list(value.values()))
    matrix = value.tocoo() if hasattr(value, "tocoo") else np.asarray(value)
    n, columns = matrix.shape
    if n != columns or not n:
        raise ValueError("not square")
    if isinstance(matrix, np.ndarray):
        is_entry = matrix.astype(float) != 0
        return range(n), np.argwhere(is_entry), matrix[is_entry]
    return range(n), np.column_stack([matrix.row, matrix.col]), matrix.data
