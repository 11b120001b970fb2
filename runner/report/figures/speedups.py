"""The speed-ups: their means with intervals, and a scatter with a point per instance."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from runner.analysis.blocks import grouped
from runner.analysis.labels import qualified
from runner.analysis.pairs import Pair
from runner.analysis.speedup import Speedup
from runner.report import wording
from runner.report.figures.axis import log_axis, names_axis
from runner.report.figures.figure import GUIDE, Figure, Line, Panel, Point, Style, styles_for

_HEIGHT_OF_A_POINT = 10
_MOST_POINTS_OF_A_PROBLEM = 1000


def speedup_intervals(speedups: dict[Pair, Speedup]) -> Figure:
    """A row per pair and problem, in which each protocol or other setting has its colour."""
    styles = styles_for(map(_setting, speedups))
    rows: list[tuple[str, list[Pair]]] = []
    for label, pairs in grouped(speedups, lambda pair: pair.label).items():
        by_problem = grouped(pairs, lambda pair: pair.block.cell.problem)
        rows += [("", [])] if rows else []
        rows += [(f"{label}, {problem}", of_row) for problem, of_row in by_problem.items()]
    slots = 1 + max(len(pairs) for _, pairs in rows)

    lines, points = [Line(GUIDE, [1, 1], [-1, len(rows)], straight=True, width=1)], []
    for row, (_, pairs) in enumerate(rows):
        for i, pair in enumerate(pairs):
            each, y = speedups[pair], row + (i - (len(pairs) - 1) / 2) / slots
            style = replace(styles[_setting(pair)], dash="none")
            tip = f"{pair.block.title}: {wording.bounded(each.speedup, each.bound)}"
            points.append(Point(style, each.speedup, y, tip, hollow=each.bound != "exact"))
            lines += _intervals(each, y, style)

    ratios = np.concatenate([[point.x for point in points], *(line.x for line in lines)])
    x = log_axis("speed-up (right of 1: fewer evaluations)", min(ratios), max(ratios), 12)
    return Figure(
        "Speed-up of COMPSET",
        "Geometric mean over instances of the ratio of mean evaluations. 95% intervals resample "
        "the seeds (thick) and the instances (thin). Hollow points include unsolved runs, counted "
        "at what they spent.",
        [Panel("", x, names_axis([name for name, _ in rows]), lines, points)],
        styles,
        panel_height=_HEIGHT_OF_A_POINT * slots * len(rows) + _HEIGHT_OF_A_POINT,
    )


def _setting(pair: Pair) -> str:
    return pair.block.setting or f"protocol={pair.block.cell.protocol}"


def _intervals(each: Speedup, y: float, style: Style) -> list[Line]:
    by_width = {1.2: (each.instances_low, each.instances_high), 4: (each.low, each.high)}
    return [
        Line(style, [low, high], [y, y], wording.interval(low, high), straight=True, width=width)
        for width, (low, high) in by_width.items()
        if low is not None and high is not None
    ]


def scatter(pairs: Iterable[Pair]) -> Figure:
    """Mean evaluations against the baseline's. Each pair must have an instance with a target."""
    pairs = list(pairs)
    styles = styles_for(pair.block.cell.problem for pair in pairs)
    alike = grouped(pairs, lambda pair: (pair.block.setting, pair.label))
    return Figure(
        "Mean evaluations with and without COMPSET",
        "A point per instance. COMPSET is faster below the diagonal. Hollow points include "
        "unsolved runs, counted at what they spent.",
        [_scatter_panel(of_panel, styles) for of_panel in alike.values()],
        styles,
        square=True,
    )


def _scatter_panel(pairs: list[Pair], styles: dict[str, Style]) -> Panel:
    points = [
        Point(
            styles[pair.block.cell.problem],
            match.theirs.mean_evaluations,
            match.ours.mean_evaluations,
            f"{match.row.label}: speed-up {wording.bounded(match.speedup, match.bound)}",
            hollow=match.bound != "exact",
        )
        for pair in pairs
        for match in [m for m in pair.matches if m.row.has_target][:_MOST_POINTS_OF_A_PROBLEM]
    ]
    means = [mean for point in points for mean in (point.x, point.y)]
    pair = pairs[0]
    x, y = (log_axis(v.label, min(means), max(means)) for v in (pair.baseline, pair.algorithm))
    diagonal = Line(GUIDE, [x.low, x.high], [x.low, x.high], straight=True, width=1)
    return Panel(qualified(pair.label, pair.block.setting), x, y, [diagonal], points)
