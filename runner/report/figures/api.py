"""The report's plots, for a table of runs as `runner.analysis` takes it.

Each function draws on `ax`, or on a new figure of pyplot, and returns the axes.
"""

from itertools import product
from typing import Any

from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine

from problems.errors import InputError
from runner.analysis.api import blocks_of, pairs_of
from runner.analysis.blocks import Block, Row, studies
from runner.analysis.frames import as_runs
from runner.analysis.ranking import rankings
from runner.analysis.sample import Cost
from runner.analysis.speedup import mean_speedup
from runner.analysis.traces import TRACE_COLUMNS, curves_of
from runner.report.figures import pairs, quality, ranks, targets
from runner.report.figures.style import Styles, styles_for


def run_lengths(runs: Any, ax: Axes | None = None, *, cost: Cost | None = None) -> Axes:
    """The share of runs that have reached the target, against their cost."""
    return _of_targets(targets.draw_run_lengths, runs, ax, cost)


def cactus(runs: Any, ax: Axes | None = None, *, cost: Cost | None = None) -> Axes:
    """The cost within which so many instances are solved."""
    return _of_targets(targets.draw_cactus, runs, ax, cost)


def performance_profile(runs: Any, ax: Axes | None = None, *, cost: Cost | None = None) -> Axes:
    """The share of instances on which an algorithm is within a factor of the fastest."""
    return _of_targets(targets.draw_profile, runs, ax, cost)


def anytime(runs: Any, ax: Axes | None = None, *, cost: Cost | None = None) -> Axes:
    """The share of targets reached, against the cost, for the runs of one problem."""
    block = _only(blocks_of(runs, cost), "problem with one setting")
    rows, ax = quality.fullest(block.rows), _axes(ax)
    quality.draw_anytime(ax, rows, _curves(runs, block, rows), block.cost, _styles([block]))
    return _with_legend(ax)


def convergence(runs: Any, ax: Axes | None = None, *, cost: Cost | None = None) -> Axes:
    """The median run's best U, against the cost, for the runs of one instance."""
    block = _only(blocks_of(runs, cost), "problem with one setting")
    row, ax = _only(block.rows, "instance"), _axes(ax)
    quality.draw_convergence(ax, row, _curves(runs, block, [row]), block.cost, _styles([block]))
    return _with_legend(ax)


def critical_difference(runs: Any, ax: Axes | None = None, *, cost: Cost | None = None) -> Axes:
    """Mean ranks over all the instances. A bar joins algorithms that the tests cannot part."""
    blocks = _only(studies(blocks_of(runs, cost)), "protocol and setting")
    found = [ranking for ranking in rankings(blocks) if ranking.blocks == blocks]
    ranking, ax = _only(found, "set of algorithms that ran on every problem"), _axes(ax)
    ranks.draw_critical_difference(ax, ranking, _styles(blocks))
    return ax


def speedups(
    runs: Any,
    algorithm: str | None = None,
    baseline: str | None = None,
    ax: Axes | None = None,
    *,
    focus: str | None = None,
    cost: Cost | None = None,
) -> Axes:
    """The typical speed-up of each problem and pair, with its interval."""
    chosen = pairs_of(blocks_of(runs, cost), algorithm, baseline, focus)
    found = {pair: speedup for pair in chosen if (speedup := mean_speedup(pair))}
    _require_success(bool(found))
    pairs.draw_speedups(ax := _axes(ax), found)
    return ax


def scatter(
    runs: Any, algorithm: str, baseline: str, ax: Axes | None = None, *, cost: Cost | None = None
) -> Axes:
    """The mean cost of the algorithm against that of the baseline, with a point per instance."""
    chosen = pairs_of(blocks_of(runs, cost), algorithm, baseline, None)
    chosen = [pair for pair in chosen if any(match.has_success for match in pair.matches)]
    _require_success(bool(chosen))
    _only(list({(p.label, p.block.setting, p.cost) for p in chosen}), "pair, setting and cost")
    pairs.draw_scatter(ax := _axes(ax), chosen, styles_for(p.block.cell.problem for p in chosen))
    return _with_legend(ax)


def _of_targets(draw: Any, runs: Any, ax: Axes | None, cost: Cost | None) -> Axes:
    blocks = _only(studies(blocks_of(runs, cost)), "protocol and setting")
    columns = targets.columns_of(blocks)
    _require_success(targets.has_success(columns))
    cost = "seconds" if any(block.cost == "seconds" for block in blocks) else "evaluations"
    draw(ax := _axes(ax), columns, cost, _styles(blocks))
    return _with_legend(ax)


def _only(things: list[Any], kind: str) -> Any:
    if len(things) != 1:
        raise InputError(
            f"This figure shows one {kind}, and the runs have {len(things)}. Filter the rows first."
        )
    return things[0]


def _require_success(there_is_one: bool) -> None:
    if not there_is_one:
        raise InputError(
            "No run reached its target on an instance that the algorithms share, so this figure "
            "would be empty. `anytime` and `convergence` need no success."
        )


def _curves(runs: Any, block: Block, rows: list[Row]) -> quality.Curves:
    table = as_runs(runs, TRACE_COLUMNS, needed=TRACE_COLUMNS)
    return curves_of(table.to_batches(), {block: rows})


def _styles(blocks: list[Block]) -> Styles:
    return styles_for(variant.label for block in blocks for variant in block.variants)


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _with_legend(ax: Axes) -> Axes:
    """A long legend goes below the plot, in a figure that grows for it, or else gets small type."""
    figure: Any = ax.figure
    box = ax.legend().get_window_extent()
    if box.height < 0.6 * ax.bbox.height and box.width < ax.bbox.width:
        return ax
    if figure.axes == [ax] and isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine):
        ax.legend().remove()
        abreast = max(1, int(figure.bbox.width / (box.width + 20)))
        box = figure.legend(loc="outside lower center", ncols=abreast).get_window_extent()
        width, height = max(figure.bbox.width, box.width + 20), figure.bbox.height + box.height
        figure.set_size_inches(width / figure.dpi, height / figure.dpi)
        return ax
    for size, abreast in product(range(8, 1, -1), range(1, 7)):
        box = ax.legend(fontsize=size, ncols=abreast).get_window_extent()
        if box.height < ax.bbox.height and box.width < ax.bbox.width:
            break
    return ax
