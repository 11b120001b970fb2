"""Scales from data to a place between 0 and 1."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runner.report import wording

_MOST_TICKS = 6
_MOST_DECADES = 9


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    ticks: list[tuple[float, str]]
    scale: Callable[[NDArray[np.float64]], NDArray[np.float64]] = np.asarray

    def place(self, values: ArrayLike) -> NDArray[np.float64]:
        low, high = self.scale(np.array([self.low, self.high], np.float64))
        return np.clip((self.scale(np.asarray(values, np.float64)) - low) / (high - low), 0, 1)


def share_axis(label: str) -> Axis:
    return Axis(label, -0.03, 1.03, [(share, f"{share:.0%}") for share in (0, 0.25, 0.5, 0.75, 1)])


def log_axis(label: str, low: float, high: float, most_ticks: int = _MOST_TICKS) -> Axis:
    """Covers the positive numbers from low to high, with a margin."""
    margin = max((high / low) ** 0.03, 1.5 if high < 2 * low else 1)
    low, high = low / margin, high * margin
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ticks = [
            t for power in powers for step in steps if low <= (t := step * 10.0**power) <= high
        ]
        if len(ticks) <= most_ticks:
            break
    return Axis(label, low, high, _labelled(ticks, most_ticks), np.log10)


def gap_axis(label: str, gaps: NDArray[np.float64]) -> Axis:
    """Logarithmic, but with room for 0."""
    positive = gaps[(gaps > 0) & np.isfinite(gaps)]
    least, most = (positive.min(), positive.max()) if len(positive) else (1, 1)
    top = math.floor(math.log10(most))
    bottom = max(math.floor(math.log10(least)), top - _MOST_DECADES)
    unit = 10.0**bottom
    ticks = [(0.0, "0"), *_labelled([10.0**power for power in range(bottom, top + 1)])]
    return Axis(label, -unit / 20, most * 1.2, ticks, lambda gap: np.arcsinh(5 * gap / unit))


def names_axis(names: Sequence[str]) -> Axis:
    """Name i stands at i, counted from the top."""
    return Axis("", len(names) - 0.4, -0.6, [(float(i), name) for i, name in enumerate(names)])


def _labelled(ticks: list[float], most: int = _MOST_TICKS) -> list[tuple[float, str]]:
    stride = math.ceil(len(ticks) / most) or 1
    return [(tick, _tick_text(tick)) for tick in ticks[::-stride][::-1]]


def _tick_text(tick: float) -> str:
    return wording.compact(tick, trailing_zeros=False) if 1000 <= tick < 1e21 else f"{tick:g}"
