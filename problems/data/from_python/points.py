"""Points from an array or a data frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from problems.data.points import Points
from problems.errors import InputError

_SYNONYMS = {"manhattan": "cityblock", "l1": "cityblock", "l2": "euclidean"}


def points_from(value: Any, metric: Any = None) -> tuple[Points, Sequence[Any]]:
    """The points, a row each, and their labels: a frame's index, or else their positions."""
    if hasattr(value, "select_dtypes") and len(
        text := value.select_dtypes(exclude=[np.number, bool]).columns
    ):
        raise InputError(
            f"The points' column {text[0]!r} holds no numbers. Make it the index, or drop it."
        )
    points = Points(value, _SYNONYMS.get(str(metric), metric or "euclidean"))
    return points, index_of(value, len(points))


def index_of(value: Any, count: int) -> Sequence[Any]:
    """The labels of a frame's or a Series' rows. Other data goes by position."""
    if not hasattr(value, "iloc"):
        return range(count)
    if not value.index.is_unique:
        raise InputError("The data frame's index repeats a label. Give each row its own.")
    return list(value.index)
