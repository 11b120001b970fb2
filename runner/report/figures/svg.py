"""Lay a figure out in pixels, and draw it.

Importing Matplotlib would take longer than a whole small sweep may.
"""

import math
import textwrap
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from rich.cells import cell_len

from runner.report.figures.figure import Figure, Line, Panel
from runner.report.templating import render
from runner.report.wording import printable

_WIDTH = 1000
_MARGIN = 12
_LETTER = 7
"""The width of an average letter, with room to spare: viewers differ in their fonts."""
_LINE = 17
_ABOVE_PLOT, _BELOW_PLOT, _RIGHT_OF_PLOT = 26, 36, 14
_LONGEST_TICK = 75


@dataclass(frozen=True)
class _Box:
    """The plotting area of a panel."""

    panel: Panel
    left: int
    top: int
    width: int
    height: int

    def x(self, values: ArrayLike) -> Any:
        return np.round(self.panel.x.place(values) * self.width, 1).tolist()

    def y(self, values: ArrayLike) -> Any:
        return np.round((1 - self.panel.y.place(values)) * self.height, 1).tolist()

    def path(self, line: Line) -> str:
        points = list(zip(self.x(line.x), self.y(line.y), strict=True))
        if line.straight:
            return "M" + "L".join(f"{x} {y}" for x, y in points)
        steps = "".join(f"H{x}V{y}" for (_, last), (x, y) in pairwise(points) if y != last)
        return f"M{points[0][0]} {points[0][1]}{steps}H{points[-1][0]}"


def svg_text(figure: Figure) -> str:
    letters = (_WIDTH - 2 * _MARGIN) // _LETTER
    notes = textwrap.wrap(figure.note, letters + 10)
    legend = _legend(figure, top=_MARGIN + _LINE * (len(notes) + 2))
    columns, boxes = _boxes(figure, top=legend[-1]["y"] + _MARGIN)
    return render(
        "figure.svg.jinja",
        figure=figure,
        width=_WIDTH,
        height=boxes[-1].top + boxes[-1].height + _BELOW_PLOT + _MARGIN,
        title=_fitted(figure.title, letters * 3 // 4),
        notes=[(note, _MARGIN + _LINE * (i + 2) - 4) for i, note in enumerate(notes)],
        legend=legend,
        legend_of_points=any(panel.points for panel in figure.panels),
        columns=columns,
        boxes=boxes,
        fitted=_fitted,
        letter=_LETTER,
        longest_tick=_LONGEST_TICK,
    )


def _legend(figure: Figure, top: int) -> list[dict[str, Any]]:
    keys = []
    x, y = _MARGIN, top
    for label, style in figure.legend.items():
        text = _fitted(label, (_WIDTH - 2 * _MARGIN - 50) // _LETTER)
        width = 50 + _LETTER * cell_len(text)
        if x + width > _WIDTH:
            x, y = _MARGIN, y + _LINE
        keys.append({"x": x, "y": y, "text": text, "style": style})
        x += width
    return keys


def _boxes(figure: Figure, top: int) -> tuple[int, list[_Box]]:
    count = len(figure.panels)
    columns = 1 if figure.panel_height else 2 if count in (1, 2, 4) else 3 if count <= 9 else 4
    letters = max(cell_len(text) for panel in figure.panels for _, text in panel.y.ticks)
    left_of_plot = 22 + _LETTER * min(letters, _LONGEST_TICK)
    pitch = (_WIDTH - 2 * _MARGIN) // columns
    width = pitch - left_of_plot - _RIGHT_OF_PLOT
    height = figure.panel_height or round(width * (0.9 if figure.square else 0.62))
    return columns, [
        _Box(
            panel,
            _MARGIN + i % columns * pitch + left_of_plot,
            top + _ABOVE_PLOT + i // columns * (_ABOVE_PLOT + height + _BELOW_PLOT),
            width,
            height,
        )
        for i, panel in enumerate(figure.panels)
    ]


def _fitted(text: str, letters: int) -> str:
    """Shortened in the middle, since names tend to differ at their ends."""
    text = printable(text)
    if cell_len(text) <= letters:
        return text
    half = max(1, math.floor(len(text) * letters / cell_len(text)) // 2 - 1)
    return f"{text[:half]}\N{HORIZONTAL ELLIPSIS}{text[-half:]}"
