"""What all plots share: a look for each algorithm, axes, legends, and names that stay text."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from runner.report import wording
from runner.text import printable

# Okabe and Ito's colours, which the colour-blind can tell apart, without their pale yellow.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9")
_DASHES = ("-", "--", ":", "-.")
SHAPES = "os^Dv"
GUIDE: dict[str, Any] = {"color": "#777777", "linestyle": ":", "linewidth": 1}

Styles = dict[str, dict[str, Any]]


def styles_for(labels: Iterable[str]) -> Styles:
    """A style per label. Neighbours differ in more than colour, and the first 28 are distinct."""
    return {
        label: {
            "color": _COLOURS[i % len(_COLOURS)],
            "linestyle": _DASHES[i % 2 + i // 14 % 2 * 2],
            "label": literal(label, 60),
        }
        for i, label in enumerate(dict.fromkeys(labels))
    }


def literal(text: str, letters: int = 40) -> str:
    """Text that Matplotlib never reads as mathematics, shortened in the middle if it is long.

    The ends stay, since that is where names differ.
    """
    text = printable(text)
    if len(text) > letters:
        text = f"{text[: letters // 2]}\N{HORIZONTAL ELLIPSIS}{text[1 - letters // 2 :]}"
    # Legends skip a label that starts with an underscore.
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def log_axis(ax: Axes, side: str, label: str, low: float, high: float) -> None:
    """Make an axis logarithmic, over the positive numbers from low to high and a margin."""
    margin = max((high / low) ** 0.03, 1.5 if high < 2 * low else 1)
    ax.set(**{f"{side}scale": "log", f"{side}lim": (low / margin, high * margin)})
    span = high / low
    steps = (
        (1,)
        if span > 200
        else (1, 3)
        if span > 20
        else (1, 2, 5)
        if span > 4
        else (1, 1.5, 2, 3, 5, 7)
    )
    axis = ax.xaxis if side == "x" else ax.yaxis
    axis.set_major_locator(LogLocator(subs=steps, numticks=6))
    axis.set_label_text(label)
    plain_ticks(axis)


def plain_ticks(axis: Axis) -> None:
    """Drop minor ticks and typeset powers of ten, which would take most of a report's time."""
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(
        FuncFormatter(lambda x, _: wording.compact(x, False) if 1e3 <= x < 1e21 else f"{x:g}")
    )


def share_axis(ax: Axes, label: str) -> None:
    ax.set(ylabel=label, ylim=(-0.03, 1.03))
    ax.set_yticks([0, 0.5, 1], ["0%", "50%", "100%"])
