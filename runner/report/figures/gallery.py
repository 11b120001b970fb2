"""Which figures a report has, what it says of them, and the names of their files."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Concatenate, ParamSpec

from markupsafe import Markup
from matplotlib.axes import Axes

from runner.analysis.blocks import Block, Row, grouped, studies
from runner.analysis.labels import qualified
from runner.analysis.ranking import OVERALL
from runner.analysis.traces import MOST_RUNS, TARGETS, TRACE_COLUMNS, curves_of
from runner.report.figures import pairs, quality, ranks, targets
from runner.report.figures.sheet import Panel, Sheet, saved, text_width
from runner.report.figures.style import Styles, styles_for
from runner.report.findings import Findings
from runner.report.wording import file_stem
from runner.store.reading import read_batches

P = ParamSpec("P")

STEMS = (
    *("ranks", "speedups", "scatter", "run-lengths", "cactus", "profiles", "anytime"),
    *("[0-9]*-run-lengths", "[0-9]*-convergence"),
)
_MOST_PANELS = 48
_MOST_INSTANCES = 160
_MOST_PAIRS = 12
_TARGET = "The target is the stated optimum, or else the best value in this folder."


@dataclass(frozen=True)
class Drawing:
    """A figure of the report, drawn and ready to be saved."""

    stem: str
    sheet: Sheet
    files: dict[str, bytes]
    """By format."""
    place: Block | str
    """The section that shows it."""

    @property
    def svg(self) -> Markup:
        text = self.files["svg"].decode()
        return Markup(text[text.index("<svg") :])


def draw_all(findings: Findings, formats: list[str]) -> list[Drawing]:
    return [
        Drawing(stem, sheet, saved(sheet, formats), place)
        for stem, sheet, place in _sheets(findings)
        if sheet.panels
    ]


def _sheets(findings: Findings) -> Iterator[tuple[str, Sheet, Block | str]]:
    blocks = findings.blocks
    styles = styles_for(variant.label for block in blocks for variant in block.variants)
    most = min(_MOST_PANELS, max(1, _MOST_INSTANCES // max(1, len(blocks))))
    plotted = {block: block.rows[:most] for block in blocks}
    curves = curves_of(read_batches(findings.folder, TRACE_COLUMNS), plotted)
    drawn = {block: _with_curves(rows, curves) for block, rows in plotted.items()}
    cut = f" Of the first {most} instances only."
    cuts = {block: cut if len(block.rows) > most else "" for block in blocks}

    yield "ranks", _ranks(findings, styles), "ranking"
    yield "speedups", _speedups(findings), "speed"
    yield "scatter", _scatter(findings), "speed"
    yield "run-lengths", _run_lengths(blocks, styles), "speed"
    yield "cactus", _cactus(blocks, styles), "speed"
    yield "profiles", _profiles(blocks, styles), "speed"
    yield "anytime", _anytime(drawn, curves, styles, cut if any(cuts.values()) else ""), "speed"
    for number, (block, rows) in enumerate(drawn.items(), 1):
        for kind, sheet in _of_instances(block, rows, curves, styles, cuts[block]).items():
            yield f"{number}-{file_stem(block.title)}-{kind}", sheet, block


def _with_curves(rows: list[Row], curves: quality.Curves) -> list[Row]:
    """The rows that have all their curves. A part may have been damaged or replaced meanwhile."""
    return [row for row in rows if all(s.cell.cell_id in curves for s in row.samples.values())]


def _panel(
    title: str, draw: Callable[Concatenate[Axes, P], None], *data: P.args, **named: P.kwargs
) -> Panel:
    return title, lambda ax: draw(ax, *data, **named)


def _sheet(
    title: str, note: str, panels: list[Panel], plot_height: float = 2.0, most: int = _MOST_PANELS
) -> Sheet:
    cut = f" The first {most} of {len(panels):,} panels." if len(panels) > most else ""
    return Sheet(title, note + cut, panels[:most], plot_height)


def _ranks(findings: Findings, styles: Styles) -> Sheet:
    shown = [ranking for ranking in findings.rankings if ranking.tests]
    panels = [_panel(each.title, ranks.draw_critical_difference, each, styles) for each in shown]
    note = (
        "Further left is better. A black bar joins algorithms between which the test across "
        "instances is undecided. A dashed line does so for its first dot and each other dot."
    )
    height = 0.5 + 0.3 * max((len(ranking.ranks) for ranking in shown), default=0)
    labels = [ranks.label_of(rank) for ranking in shown for rank in ranking.ranks]
    # A label starts at its point, which may lie in the middle.
    width = 2 * (0.15 + max(map(text_width, labels), default=0))
    return replace(_sheet("Critical-difference diagram", note, panels, height), least_width=width)


def _speedups(findings: Findings) -> Sheet:
    by_block = grouped(findings.speedups, lambda pair: pair.block)
    shown = [
        {pair: findings.speedups[pair] for pair in own[:_MOST_PAIRS]} for own in by_block.values()
    ]
    panels = [
        _panel(block.title, pairs.draw_speedups, own)
        for block, own in zip(by_block, shown, strict=True)
    ]
    note = "With 95% intervals. A hollow point includes unsolved runs, counted at their limit."
    if any(len(own) > _MOST_PAIRS for own in by_block.values()):
        note += f" Of the first {_MOST_PAIRS} pairs only."
    return _sheet("Typical speed-ups", note, panels, 0.2 + 0.45 * max(map(len, shown), default=0))


def _scatter(findings: Findings) -> Sheet:
    styles = styles_for(pair.block.cell.problem for pair in findings.speedups)
    alike = grouped(findings.speedups, lambda pair: (pair.label, pair.block.setting, pair.cost))
    panels = [
        _panel(qualified(label, setting), pairs.draw_scatter, own, styles)
        for (label, setting, _), own in alike.items()
    ]
    note = (
        "A point per instance that either solves. Below the diagonal, the first-named algorithm "
        "is faster. A hollow point includes unsolved runs, counted at their limit."
    )
    return _sheet("Mean cost, pair by pair", note, panels, 2.9, _MOST_PAIRS)


def _run_lengths(blocks: list[Block], styles: Styles) -> Sheet:
    note = (
        "The share of runs that have reached the target, as a mean over instances. Higher "
        f"is better. {_TARGET}"
    )
    return _sheet("Run lengths", note, _overall(blocks, targets.draw_run_lengths, styles))


def _cactus(blocks: list[Block], styles: Styles) -> Sheet:
    timed = [block for block in blocks if block.cost == "seconds"]
    note = "The time per instance within which so many are solved. Further right is better."
    return _sheet("Cactus plot", note, _overall(timed, targets.draw_cactus, styles))


def _profiles(blocks: list[Block], styles: Styles) -> Sheet:
    several = [block for block in blocks if len(block.variants) > 1 and len(block.rows) > 1]
    note = (
        "The share of instances on which an algorithm's cost per success is within a factor of "
        "the fastest algorithm's. Higher is better, and the height at 1 is the share that it wins."
    )
    return _sheet("Performance profiles", note, _overall(several, targets.draw_profile, styles))


def _anytime(
    drawn: dict[Block, list[Row]], curves: quality.Curves, styles: Styles, cut: str
) -> Sheet:
    panels = [
        _panel(block.title, quality.draw_anytime, quality.fullest(rows), curves, block.cost, styles)
        for block, rows in drawn.items()
        if rows
    ]
    note = (
        f"Each instance has {TARGETS} targets, from the best value in this folder to a poor run's "
        "final value. The curves show the share that runs have reached. Higher is better."
    )
    return _sheet("Quality over time", note + cut, panels)


def _overall(blocks: list[Block], draw: Callable[..., None], styles: Styles) -> list[Panel]:
    """A panel for each problem, after one for all those that can be pooled."""
    panels: list[Panel] = []
    for study in studies(blocks):
        parts = [(block.title, [block]) for block in study]
        if len(study) > 1 and len({block.cost for block in study}) == 1:
            parts.insert(0, (qualified(OVERALL, study[0].setting), study))
        for title, part in parts:
            if targets.has_success(columns := targets.columns_of(part)):
                shared, every = len(next(iter(columns.values()))), sum(len(b.rows) for b in part)
                title += f", {shared} shared instances" if shared < every else ""
                panels.append(_panel(title, draw, columns, part[0].cost, styles))
    return panels


def _of_instances(
    block: Block, rows: list[Row], curves: quality.Curves, styles: Styles, cut: str
) -> dict[str, Sheet]:
    lengths = [
        _panel(row.label, targets.draw_run_lengths, columns, block.cost, styles)
        for row in rows
        if targets.has_success(columns := targets.column_of(row))
    ]
    progress = [
        _panel(row.label, quality.draw_convergence, row, curves, block.cost, styles) for row in rows
    ]
    runs = "run" if block.runs <= MOST_RUNS else f"of the first {MOST_RUNS} runs"
    return {
        "run-lengths": Sheet(
            "Run lengths on each instance",
            "The share of runs that have reached the target, where any did. Higher is "
            f"better. {_TARGET}{cut}",
            lengths,
        ),
        "convergence": Sheet(
            "Convergence on each instance",
            f"How far the median {runs} still is from the best value in this folder, in the "
            f"utility U that the searches minimise, penalties included. Lower is better.{cut}",
            progress,
        ),
    }
