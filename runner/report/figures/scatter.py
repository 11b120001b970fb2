"""Each wrapper's mean evaluations against its baseline's, with a point per instance."""

from collections.abc import Iterable

from runner.analysis.blocks import grouped
from runner.analysis.labels import qualified
from runner.analysis.pairs import Pair
from runner.report import wording
from runner.report.figures.axis import log_axis
from runner.report.figures.figure import GUIDE, Figure, Line, Panel, Point, Style, styles_for

_MOST_POINTS_OF_A_PROBLEM = 1000


def scatter(pairs: Iterable[Pair]) -> Figure:
    """Each of the pairs must have an instance with a target."""
    pairs = list(pairs)
    styles = styles_for(pair.block.cell.problem for pair in pairs)
    alike = grouped(pairs, lambda pair: (pair.block.setting, pair.label))
    return Figure(
        "Mean evaluations with and without COMPSET",
        "A point per instance. COMPSET is faster below the diagonal. Hollow points include "
        "unsolved runs, counted at what they spent.",
        [_panel(of_panel, styles) for of_panel in alike.values()],
        styles,
        square=True,
    )


def _panel(pairs: list[Pair], styles: dict[str, Style]) -> Panel:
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
