"""The data of maximum diversity: the distance between any two elements."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.data import checks
from problems.data.from_python.points import index_of, points_from
from problems.data.from_python.series import aligned, is_labelled
from problems.data.points import Points
from problems.data.whole_numbers import exact_multiples
from problems.errors import InputError
from problems.instance import Instance

_FORM = (
    "Give a symmetric matrix of distances, or a dict such as {'points': X, 'metric': 'euclidean'}."
)
_LARGEST_TOTAL = 1e28
"""Leaves any sum below the penalty for a broken rule."""


@dataclass(frozen=True, eq=False)
class Distances:
    source: Points | NDArray[Any]
    """A matrix is symmetric, with zeros on its diagonal. A whole one is times `scale`."""
    scale: int = 1

    def __post_init__(self) -> None:
        checks.store_scale(self)
        if isinstance(self.source, Points):
            return
        matrix = np.asarray(self.source)
        if matrix.ndim != 2 or not np.array_equal(matrix, matrix.T) or matrix.diagonal().any():
            raise InputError("source must be Points, or a symmetric matrix with a zero diagonal.")
        if matrix.dtype.kind != "f":
            matrix = checks.summable("distances", matrix, matrix.shape, 61)
        elif not np.abs(matrix).sum(dtype=float) < _LARGEST_TOTAL:
            raise InputError("The distances add up to 1e28 or more. Scale them down.")
        vars(self)["source"] = matrix.astype(
            np.float64 if matrix.dtype.kind == "f" else np.int64, copy=False
        )

    @property
    def n(self) -> int:
        return len(self.source)

    def in_words(self) -> str:
        if isinstance(self.source, Points):
            return f"{self.n:,} points with {self.source.metric} distances"
        return f"the distances between {self.n:,} elements"

    def row(self, element: int, others: NDArray[np.int64]) -> NDArray[Any]:
        if isinstance(points := self.source, Points):
            return points.distances_to(points.axes[:, element], others)
        return points[element, others]

    @classmethod
    def from_python(cls, given: Any) -> Instance:
        if not isinstance(given, Mapping):
            return _matrix_instance(given)
        if given.keys() == {"distances"}:
            return _matrix_instance(given["distances"])
        if given.keys() - {"metric"} != {"points"}:
            raise InputError(f"max_diversity cannot take the keys {list(given)}. {_FORM}")
        points, labels = points_from(given["points"], given.get("metric"))
        return Instance("points", cls(points), labels=labels)


def _matrix_instance(given: Any) -> Instance:
    if is_labelled(given) and given.ndim == 2 and len(given) == len(given.columns):
        given = aligned("the matrix", given, list(given.columns))
    try:
        matrix = np.array(given.toarray() if hasattr(given, "toarray") else given)
        matrix = matrix.astype(np.int64 if matrix.dtype.kind in "biu" else np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"The distances are no matrix of numbers. {_FORM}") from None
    if matrix.ndim != 2 or len(matrix) != matrix.shape[1]:
        raise InputError(
            f"The distances have the shape {matrix.shape}, which is no square. {_FORM}"
        )
    notes = ("The matrix's diagonal was left out.",) * bool(matrix.diagonal().any())
    np.fill_diagonal(matrix, 0)
    if not (np.triu(matrix).any() and np.tril(matrix).any()):
        matrix = matrix + matrix.T  # One triangle holds each pair once.
    is_sound = np.isfinite(matrix) & np.isclose(
        matrix, matrix.T, atol=1e-12 * np.abs(matrix).max(initial=0)
    )
    if not is_sound.all():
        row, column = np.argwhere(~is_sound)[0]
        raise InputError(
            f"The distances at [{row}, {column}] and [{column}, {row}] are {matrix[row, column]} "
            f"and {matrix[column, row]}, but must be one finite number. {_FORM}"
        )
    matrix = np.maximum(matrix, matrix.T)
    exact = exact_multiples(matrix) if matrix.dtype.kind == "f" else None
    return Instance(
        "distances",
        Distances(*exact or (matrix, 1)),
        labels=index_of(given, len(matrix)),
        notes=notes,
    )
