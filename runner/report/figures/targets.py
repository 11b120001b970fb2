"""How soon runs reach the target: run-length distributions, cactus plots and profiles.

Where no optimum is stated, the target is the best value in the folder.
"""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from runner.analysis.blocks import Block, Row
from runner.analysis.ranking import common_labels
from runner.analysis.sample import Cost, Sample
from runner.report.figures.style import Styles, log_axis, share_axis
from runner.report.wording import COSTS

_STEPS = 200

Columns = dict[str, list[Sample]]
"""Each algorithm's samples, on the same instances."""


def columns_of(blocks: list[Block]) -> Columns:
    """The algorithms that all blocks have, on the instances where all of them have run."""
    labels = common_labels(blocks)
    rows = [column_of(row) for block in blocks for row in block.rows]
    rows = [row for row in rows if row.keys() >= set(labels)]
    return {label: [row[label][0] for row in rows] for label in labels if rows}


def column_of(row: Row) -> Columns:
    return {variant.label: [sample] for variant, sample in row.aimed.items()}


def has_success(columns: Columns) -> bool:
    return any(sample.successes for column in columns.values() for sample in column)


def draw_run_lengths(ax: Axes, columns: Columns, cost: Cost, styles: Styles) -> None:
    steps = _steps(columns, cost)
    for label, column in columns.items():
        ax.step(steps, _solved_by(column, cost, steps) / len(column), where="post", **styles[label])
    log_axis(ax, "x", COSTS[cost], steps[0], steps[-1])
    share_axis(ax, "runs at the target")


def draw_cactus(ax: Axes, columns: Columns, cost: Cost, styles: Styles) -> None:
    steps = _steps(columns, cost)
    for label, column in columns.items():
        solved = _solved_by(column, cost, steps)
        end = solved.argmax() + 1
        ax.step(solved[:end], steps[:end], where="pre", **styles[label])
    ax.set(xlabel="instances solved, mean over seeds", xlim=(0, 1.03 * len(column)))
    log_axis(ax, "y", COSTS[cost], steps[0], steps[-1])


def draw_profile(ax: Axes, columns: Columns, cost: Cost, styles: Styles) -> None:
    """Plot Dolan and Moré's performance profile of the expected running time."""
    times = np.array([[s.expected_running_time(cost) for s in c] for c in columns.values()])
    solvable = times[:, np.isfinite(times).any(axis=0)]
    ratios = np.sort(solvable / solvable.min(axis=0), axis=1)
    widest = 1.2 * max(2, ratios[np.isfinite(ratios)].max())
    for label, own in zip(columns, ratios, strict=True):
        steps = np.unique([1, *own[np.isfinite(own)], widest])
        share = own.searchsorted(steps, "right") / times.shape[1]
        ax.step(steps, share, where="post", **styles[label])
    log_axis(ax, "x", f"times the {COSTS[cost]} of the fastest", 1, widest)
    share_axis(ax, "instances")


def _steps(columns: Columns, cost: Cost) -> NDArray[np.float64]:
    """The costs to plot at. They stop at the most that a run spent: nothing later is known."""
    spent = np.concatenate([sample.spent(cost) for column in columns.values() for sample in column])
    return np.geomspace(spent.min() / 1.2, spent.max(), _STEPS)


def _solved_by(column: list[Sample], cost: Cost, steps: NDArray[np.float64]) -> NDArray[np.float64]:
    shares = [
        np.sort(s.spent(cost)[s.solved]).searchsorted(steps, "right") / s.runs for s in column
    ]
    return np.sum(shares, axis=0)
