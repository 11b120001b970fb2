"""Lay panels out in a grid, and save it as SVG or PDF."""

import io
import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from runner.report.figures.style import literal

Panel = tuple[str, Callable[[Axes], None]]
"""A title, and what draws below it."""

# In inches. A layout engine would measure every label, which triples the time.
_LEFT, _RIGHT, _ABOVE, _BELOW = 0.7, 0.15, 0.3, 0.5
_LEGEND_LINE, _LETTER = 0.22, 0.075
_WIDEST, _FONT_SIZE = 12, 9
_STYLE = {
    "font.size": _FONT_SIZE,
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "axes.titley": 1.0,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e6e6e6",
    "xtick.bottom": False,
    "ytick.left": False,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "compset-runner",
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
}
_UNDATED: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(["Date", "Creator", "Format", "Type"]),
    "pdf": {"CreationDate": None},
}


@dataclass(frozen=True)
class Sheet:
    """A figure of several panels, with its title and the note below it."""

    title: str
    note: str
    panels: list[Panel]
    plot_height: float = 2.0
    least_width: float = 0.0
    """Of each plot."""

    @property
    def columns(self) -> int:
        count = len(self.panels)
        usual = 2 if count == 4 else min(count, 3) if count <= 9 else 4
        return max(1, min(usual, int(_WIDEST / (self.least_width + _LEFT + _RIGHT))))


def text_width(text: str) -> float:
    """In inches, as a sheet draws it."""
    font = FontProperties(family="DejaVu Sans", size=_FONT_SIZE)
    with warnings.catch_warnings(action="ignore"):  # Of missing glyphs.
        return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


def saved(sheet: Sheet, formats: list[str]) -> dict[str, bytes]:
    """Draw the sheet in each format. Equal data gives equal bytes, whatever the user's style."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure, files = _figure(sheet), {}
        for kind in formats:
            figure.savefig(file := io.BytesIO(), format=kind, metadata=_UNDATED[kind])
            files[kind] = file.getvalue()
    return files


def _figure(sheet: Sheet) -> Figure:
    columns = sheet.columns
    pitch_x = {1: 4.4, 2: 4.4, 3: 3.7, 4: 2.8}[columns]
    pitch_x = max(pitch_x, sheet.least_width + _LEFT + _RIGHT)
    plot_height = sheet.plot_height * (0.75 if columns == 4 else 1)
    pitch_y, plot_width = _ABOVE + plot_height + _BELOW, pitch_x - _LEFT - _RIGHT
    width, rows = columns * pitch_x, math.ceil(len(sheet.panels) / columns)
    figure = Figure()
    keys: dict[str, Any] = {}
    for title, draw in sheet.panels:
        draw(ax := figure.add_axes((0, 0, 1, 1)))
        ax.set_title(literal(title, int(plot_width / _LETTER) + 2))
        ax.xaxis.set_label_coords(0.5, -0.27 / plot_height)
        ax.yaxis.set_label_coords(-0.5 / plot_width, 0.5)
        keys |= {label: key for key, label in zip(*ax.get_legend_handles_labels(), strict=True)}
    abreast = max(1, int(width / (key_width := 0.65 + max(map(text_width, keys), default=0))))
    width = max(width, key_width)
    height = rows * pitch_y + _LEGEND_LINE * math.ceil(len(keys) / abreast) + 0.05
    figure.set_size_inches(width, height)
    for i, ax in enumerate(figure.axes):
        left, bottom = i % columns * pitch_x + _LEFT, (rows - 1 - i // columns) * pitch_y + _BELOW
        ax.set_position((left / width, bottom / height, plot_width / width, plot_height / height))
    if keys:
        figure.legend(
            list(keys.values()), list(keys), loc="upper left", ncols=abreast, borderaxespad=0.1
        )
    return figure
