"""Run-length distributions: the share of runs that have reached the target by each count."""

import numpy as np

from runner.analysis.blocks import Block, Row, studies
from runner.analysis.labels import qualified
from runner.analysis.ranking import OVERALL, common_samples
from runner.analysis.sample import Sample
from runner.report.figures.axis import log_axis, share_axis
from runner.report.figures.figure import Figure, Line, Panel, Style

_STEPS = 200


def overall_run_lengths(blocks: list[Block], styles: dict[str, Style]) -> Figure:
    panels = []
    for study in studies(block for block in blocks if any(row.reached for row in block.rows)):
        parts = [(block.title, [block]) for block in study]
        if len(study) > 1:
            parts.insert(0, (qualified(OVERALL, study[0].setting), study))
        for title, part in parts:
            labels, rows = common_samples(part)
            rows = [row for row in rows if row[0].cell.optimum is not None]
            if any(sample.successes for row in rows for sample in row):
                columns = dict(zip(labels, map(list, zip(*rows, strict=True)), strict=True))
                panels.append(_panel(title, columns, styles))
    note = "The share of runs solved, as a mean over the instances. Higher is better."
    return _figure("Run lengths of each problem", note, panels, styles)


def run_lengths(block: Block, rows: list[Row], styles: dict[str, Style]) -> Figure:
    panels = [
        _panel(row.label, {v.label: [sample] for v, sample in row.samples.items()}, styles)
        for row in rows
        if row.reached
    ]
    note = "The share of runs solved, on each instance that any run solved. Higher is better."
    return _figure(f"Run lengths: {block.title}", note, panels, styles)


def _figure(title: str, note: str, panels: list[Panel], styles: dict[str, Style]) -> Figure:
    drawn = {line.tip for panel in panels for line in panel.lines}
    return Figure(title, note, panels, {label: styles[label] for label in styles if label in drawn})


def _panel(title: str, columns: dict[str, list[Sample]], styles: dict[str, Style]) -> Panel:
    samples = [sample for column in columns.values() for sample in column]
    first = min(int(sample.evaluations.min()) for sample in samples)
    last = max(int(sample.evaluations.max()) for sample in samples)
    axis = log_axis("evaluations", first, last)
    # The curves stop at the last evaluation spent: nothing is known of later ones.
    counts = np.geomspace(axis.low, last, _STEPS)
    lines = [
        Line(styles[label], counts, sum(_solved_by(s, counts) for s in column) / len(column), label)
        for label, column in columns.items()
    ]
    return Panel(title, axis, share_axis("runs solved"), lines)


def _solved_by(sample: Sample, counts: np.ndarray) -> np.ndarray:
    return np.sort(sample.evaluations[sample.solved]).searchsorted(counts, "right") / sample.runs
