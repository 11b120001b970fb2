"""Which figures a report has, and the names of their files."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from markupsafe import Markup

from runner.analysis.blocks import Block
from runner.analysis.traces import median_curves
from runner.report.figures.convergence import convergence
from runner.report.figures.figure import Figure, styles_for
from runner.report.figures.run_lengths import overall_run_lengths, run_lengths
from runner.report.figures.speedups import scatter, speedup_intervals
from runner.report.figures.svg import svg_text
from runner.report.findings import Findings
from runner.report.wording import file_stem

FILE_PATTERNS = (
    "speedups.svg",
    "scatter.svg",
    "run-lengths.svg",
    "[0-9]*-run-lengths.svg",
    "[0-9]*-convergence.svg",
)
_MOST_INSTANCES = 48
_MOST_CURVES = 2500


@dataclass(frozen=True)
class Drawing:
    file_name: str
    svg: Markup
    block: Block | None
    """None for a figure that spans the blocks."""


def draw_all(folder: Path, findings: Findings) -> list[Drawing]:
    return [
        Drawing(f"{stem}.svg", Markup(svg_text(figure)), block)
        for stem, figure, block in _figures(folder, findings)
        if figure.panels
    ]


def _figures(folder: Path, findings: Findings) -> Iterator[tuple[str, Figure, Block | None]]:
    blocks = findings.blocks
    styles = styles_for(variant.label for block in blocks for variant in block.variants)
    if findings.speedups:
        yield "speedups", speedup_intervals(findings.speedups), None
        yield "scatter", scatter(findings.speedups), None
    yield "run-lengths", overall_run_lengths(blocks, styles), None

    columns = sum(len(block.variants) for block in blocks)
    most = min(_MOST_INSTANCES, max(1, _MOST_CURVES // max(1, columns)))
    plotted = (s for block in blocks for row in block.rows[:most] for s in row.samples.values())
    curves = median_curves(folder, plotted)
    for number, block in enumerate(blocks, 1):
        rows = block.rows[:most]
        cut = f" Of the first {most} instances only." if len(block.rows) > most else ""
        for kind, figure in {
            "run-lengths": run_lengths(block, rows, styles),
            "convergence": convergence(block, rows, curves, styles),
        }.items():
            stem = f"{number}-{file_stem(block.title)}-{kind}"
            yield stem, replace(figure, note=figure.note + cut), block
