"""How the answers improve as evaluations or seconds are spent."""

import math

import numpy as np
from matplotlib.axes import Axes

from runner.analysis.blocks import Row
from runner.analysis.sample import Cost
from runner.analysis.traces import Curve
from runner.report.figures.style import Styles, log_axis, plain_ticks, share_axis
from runner.report.wording import COSTS

_MOST_DECADES = 9

Curves = dict[str, Curve]


def draw_convergence(ax: Axes, row: Row, curves: Curves, cost: Cost, styles: Styles) -> None:
    gaps = []
    for variant, sample in row.samples.items():
        curve = curves[sample.cell.cell_id]
        with np.errstate(invalid="ignore"):
            gap = curve.median_utility - row.best_utility
        gap[~np.isfinite(gap)] = np.nan
        ax.step(curve.spent, gap, where="post", **styles[variant.label])
        gaps += gap[gap > 0].tolist()
    log_axis(ax, "x", COSTS[cost], curve.spent[0], curve.spent[-1])
    top = math.floor(math.log10(max(gaps, default=1)))
    bottom = max(math.floor(math.log10(min(gaps, default=1))), top - _MOST_DECADES)
    ax.set_ylim(-(10.0**bottom) / 10, 1.5 * max(gaps, default=1))
    ax.set_yscale("symlog", linthresh=10.0**bottom, linscale=max(1, (top - bottom) / 4))
    ax.set_yticks([0, *10.0 ** np.arange(bottom, top + 1, (top - bottom) // 4 + 1)])
    ax.set_ylabel("distance from the best")
    plain_ticks(ax.yaxis)


def draw_anytime(ax: Axes, rows: list[Row], curves: Curves, cost: Cost, styles: Styles) -> None:
    """Plot the share of targets reached, for rows of one block that have the same algorithms."""
    for variant in rows[0].samples:
        own = [curves[row.samples[variant].cell.cell_id] for row in rows]
        reached = np.mean([curve.targets_reached for curve in own], axis=0)
        ax.step(own[0].spent, reached, where="post", **styles[variant.label])
    log_axis(ax, "x", COSTS[cost], own[0].spent[0], own[0].spent[-1])
    share_axis(ax, "targets reached")


def fullest(rows: list[Row]) -> list[Row]:
    """The rows that have the same algorithms as the one with the most."""
    most = max((row.samples.keys() for row in rows), key=len)
    return [row for row in rows if row.samples.keys() == most]
