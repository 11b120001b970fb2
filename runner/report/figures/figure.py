"""What a figure shows, in the units of its data."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from runner.report.figures.axis import Axis

# Okabe and Ito's colours, which the colour-blind can tell apart, without their pale yellow.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9")
_DASHES = ("none", "6 2", "2 2", "8 2 2 2")
_SHAPES = (
    "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-5l4.5 8h-9z",
    "m0-5l5 5-5 5-5-5z",
    "m0 5l4.5-8h-9z",
)


@dataclass(frozen=True)
class Style:
    colour: str
    dash: str = "none"
    shape: str = _SHAPES[0]
    """A path around the current point."""


GUIDE = Style("#777777", "3 3")


def styles_for(labels: Iterable[str]) -> dict[str, Style]:
    """Neighbours differ in more than colour, and no line repeats among the first 28."""
    return {
        label: Style(
            _COLOURS[i % len(_COLOURS)], _DASHES[i % 2 + i // 14 % 2 * 2], _SHAPES[i % len(_SHAPES)]
        )
        for i, label in enumerate(dict.fromkeys(labels))
    }


@dataclass(frozen=True)
class Line:
    """Steps: each y holds until the next x. With `straight`, the points are joined directly."""

    style: Style
    x: ArrayLike
    y: ArrayLike
    tip: str = ""
    straight: bool = False
    width: float = 1.6


@dataclass(frozen=True)
class Point:
    style: Style
    x: float
    y: float
    tip: str
    hollow: bool


@dataclass(frozen=True)
class Panel:
    title: str
    x: Axis
    y: Axis
    lines: list[Line]
    points: list[Point] = field(default_factory=list)


@dataclass(frozen=True)
class Figure:
    title: str
    note: str
    panels: list[Panel]
    legend: dict[str, Style]
    panel_height: int | None = None
    """In pixels, for a figure whose one panel takes the whole width."""
    square: bool = False
