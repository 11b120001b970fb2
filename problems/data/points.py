"""Points with a metric, which stand for all their distances without holding them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.errors import InputError

METRICS = ("euclidean", "sqeuclidean", "cityblock", "cosine", "haversine")
EARTH_KM = 6371.0088
_LARGEST = 1e12
"""Leaves any sum of distances below the penalty for a broken rule."""


@dataclass(frozen=True, eq=False)
class Points:
    coordinates: NDArray[np.float64]
    """A row for each point. For `haversine`, its latitude and longitude in degrees."""
    metric: str = "euclidean"

    def __post_init__(self) -> None:
        if self.metric not in METRICS:
            raise InputError.unknown("metric", str(self.metric), METRICS)
        try:
            array = np.array(self.coordinates, np.float64, order="C")
        except (TypeError, ValueError):
            raise InputError("The points must be numbers, with a row for each point.") from None
        vars(self)["coordinates"] = array = array[:, None] if array.ndim == 1 else array
        if array.ndim != 2 or not array.size:
            raise InputError(f"The points have the shape {array.shape}. Give a row for each.")
        self._refuse(~(abs(array) <= _LARGEST).all(1), "has a gap, or a number beyond 1e12")
        if self.metric == "cosine":
            self._refuse(~array.any(1), "is all zeros, and so has no cosine with another")
        if self.metric == "haversine":
            is_odd = (abs(array[:, 0]) > 90) | (array.shape[1] != 2)
            self._refuse(is_odd, "is no latitude and longitude, in degrees and in that order")

    def __len__(self) -> int:
        return len(self.coordinates)

    @cached_property
    def axes(self) -> NDArray[np.float64]:
        """A row for each coordinate, in a space where the metric follows from the differences."""
        axes = self.coordinates.T
        if self.metric == "cosine":
            axes = axes / np.linalg.norm(axes, axis=0)
        elif self.metric == "haversine":
            north, east = np.radians(axes)
            axes = np.array([np.cos(east), np.sin(east), np.tan(north)]) * np.cos(north)
        return np.ascontiguousarray(axes)

    def distances_to(
        self, point: NDArray[np.float64], some: Any = slice(None)
    ) -> NDArray[np.float64]:
        """From these, or some of them, to one point, which is a column of some `axes`."""
        differences = self.axes[:, some] - point[:, None]
        if self.metric == "cityblock":
            return np.abs(differences).sum(0)
        squares = np.square(differences).sum(0)
        if self.metric == "haversine":
            return 2 * EARTH_KM * np.arcsin(np.minimum(np.sqrt(squares) / 2, 1))
        if self.metric == "cosine":
            return squares / 2
        return np.sqrt(squares) if self.metric == "euclidean" else squares

    def _refuse(self, is_wrong: Any, cause: str) -> None:
        if is_wrong.any():
            raise InputError(f"The point in row {is_wrong.argmax()} {cause}. Mend or drop it.")
