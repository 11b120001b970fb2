"""Points from an array or a data frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from problems.data.points import Points
from problems.data.titles import plain
from problems.errors import InputError

ROLES = {
    **dict.fromkeys(["id", "name"], "names"),
    **dict.fromkeys(["demand", "demands", "population"], "demands"),
    **dict.fromkeys(["opening", "openingcost", "fixedcost"], "opening"),
    **dict.fromkeys(["lat", "latitude"], "latitude"),
    **dict.fromkeys(["lon", "lng", "long", "longitude"], "longitude"),
}
"""What a column of a table of points holds, by its title."""
_SYNONYMS = {"manhattan": "cityblock", "l1": "cityblock", "l2": "euclidean"}


def points_from(value: Any, metric: Any = None) -> tuple[Points, Sequence[Any]]:
    """The points, a row each, and their labels: a frame's index, or else their positions."""
    if hasattr(value, "select_dtypes") and len(
        text := value.select_dtypes(exclude=[np.number, bool]).columns
    ):
        raise InputError(
            f"The points' column {text[0]!r} holds no numbers. Make it the index, or drop it."
        )
    titles = {plain(str(title)): title for title in getattr(value, "columns", ())}
    if odd := [titles[each] for each in titles if ROLES.get(each) in ("demands", "opening")]:
        raise InputError(
            f"The points' column {odd[0]!r} is no coordinate. Give it apart, or drop it."
        )
    roles = {ROLES.get(each): title for each, title in titles.items()}
    if metric == "haversine" and roles.keys() == {"latitude", "longitude"}:
        value = value[[roles["latitude"], roles["longitude"]]]
    points = Points(value, _SYNONYMS.get(str(metric), metric or "euclidean"))
    return points, index_of(value, len(points))


def index_of(value: Any, count: int) -> Sequence[Any]:
    """The labels of a frame's or a Series' rows. Other data goes by position."""
    if not hasattr(value, "iloc"):
        return range(count)
    if not value.index.is_unique:
        raise InputError("The data frame's index repeats a label. Give each row its own.")
    return list(value.index)
