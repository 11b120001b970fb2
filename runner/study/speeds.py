"""Speed-ups on each problem and over all of them, as a table and as a plot."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import matplotlib.style
import numpy as np
import pyarrow as pa
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from runner.analysis.api import speedups
from runner.analysis.sample import Cost
from runner.analysis.statistics.intervals import mean_interval
from runner.report.figures.style import GUIDE, SHAPES, log_axis, styles_for

OVERALL = "all problems"
_SIGNS = {"exact": "", "lower": "≥ ", "upper": "≤ "}


class Speed(NamedTuple):
    ratio: float
    low: float | None
    high: float | None
    sign: str = ""

    def __str__(self) -> str:
        interval = f" ({self.low:.2f} to {self.high:.2f})" if self.low is not None else ""
        return f"{self.sign}{self.ratio:.2f}{interval}"


Columns = Mapping[str, Mapping[str, Speed]]


def speeds(
    runs: pa.Table, algorithm: str, baseline: str, cost: Cost = "evaluations"
) -> dict[str, Speed]:
    """The speed-up on each problem, with an interval over seeds, and their geometric mean.

    The mean's interval is over problems.
    """
    rows = speedups(runs, algorithm, baseline, cost=cost).to_pylist()
    found = {
        row["problem"]: Speed(
            row["speedup"], row["low"], row["high"], _SIGNS.get(row["bound"], "~ ")
        )
        for row in rows
    }
    if not found:
        return {}
    logs = np.log([speed.ratio for speed in found.values()])
    low, high = np.exp(mean_interval([logs])).tolist() if len(logs) > 1 else (None, None)
    return {OVERALL: Speed(float(np.exp(logs.mean())), low, high), **found}


def as_rows(columns: Columns) -> list[list[str]]:
    rows = [
        [problem, *(str(column.get(problem, "-")) for column in columns.values())]
        for problem in _problems(columns)
    ]
    return [["problem", *columns], *rows]


def plot_speeds(columns: Columns, label: str, path: Path) -> None:
    with matplotlib.style.context(["default", {"svg.fonttype": "none", "svg.hashsalt": "study"}]):
        figure = Figure(figsize=(10, 4.2), layout="constrained")
        _draw(columns, label, figure.add_subplot())
        figure.legend(loc="outside upper left", ncols=len(columns), frameon=False)
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def _draw(columns: Columns, label: str, ax: Axes) -> None:
    problems, styles = _problems(columns), styles_for(columns)
    for index, (name, column) in enumerate(columns.items()):
        shift, colour = 0.7 * ((index + 0.5) / len(columns) - 0.5), styles[name]["color"]
        places = [problems.index(problem) + shift for problem in column]
        ratios = [speed.ratio for speed in column.values()]
        ax.plot(places, ratios, SHAPES[index % len(SHAPES)], color=colour, label=name, markersize=4)
        for place, speed in zip(places, column.values(), strict=True):
            if speed.low is not None and speed.high is not None:
                ax.vlines(place, speed.low, speed.high, color=colour, linewidth=0.7)
    ratios = [speed.ratio for column in columns.values() for speed in column.values()]
    log_axis(ax, "y", label, min(*ratios, 1) / 1.5, max(*ratios, 1) * 1.5)
    ax.axhline(1, **GUIDE)
    ax.set_xticks(range(len(problems)), problems, rotation=35, ha="right")


def _problems(columns: Columns) -> list[str]:
    return list(dict.fromkeys(problem for column in columns.values() for problem in column))
