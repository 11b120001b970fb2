"""How the best U falls as evaluations are spent."""

import numpy as np

from runner.analysis.blocks import Block, Row
from runner.analysis.traces import MOST_RUNS, Curve
from runner.report.figures.axis import gap_axis, log_axis
from runner.report.figures.figure import Figure, Line, Panel, Style


def convergence(
    block: Block, rows: list[Row], curves: dict[str, Curve], styles: dict[str, Style]
) -> Figure:
    runs = "run" if block.runs <= MOST_RUNS else f"of the first {MOST_RUNS} runs"
    return Figure(
        f"Convergence: {block.title}",
        f"The best U so far of the median {runs}, above the best U that any run found on the "
        "instance. Lower is better.",
        [panel for row in rows if (panel := _panel(row, curves, styles))],
        {variant.label: styles[variant.label] for variant in block.variants},
    )


def _panel(row: Row, curves: dict[str, Curve], styles: dict[str, Style]) -> Panel | None:
    best = min(sample.best_utility.min() for sample in row.samples.values())
    drawn = {
        variant.label: curves[sample.cell.cell_id]
        for variant, sample in row.samples.items()
        if sample.cell.cell_id in curves
    }
    if not drawn or not np.isfinite(best):
        return None
    gaps = {label: curve.utility - best for label, curve in drawn.items()}
    return Panel(
        row.label,
        log_axis("evaluations", 1, max(curve.evaluations[-1] for curve in drawn.values())),
        gap_axis("U above the best", np.concatenate(list(gaps.values()))),
        [Line(styles[label], drawn[label].evaluations, gaps[label], label) for label in drawn],
    )
