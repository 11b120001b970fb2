"""The critical-difference diagram, with bars from the pairwise tests."""

from itertools import combinations

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from runner.analysis.ranking import Ranking
from runner.report.figures.style import GUIDE, Styles, literal


def draw_critical_difference(ax: Axes, ranking: Ranking, styles: Styles) -> None:
    ranks, bars = ranking.ranks, undecided_groups(ranking)
    count = len(ranks)
    for i, rank in enumerate(ranks):
        x, y = rank.mean_rank, len(bars) / 2 + i + 0.5
        colour = styles[rank.algorithm]["color"]
        ax.plot([x, x], [-1, y], **GUIDE)
        ax.plot(x, y, "o", color=colour)
        side, offset = ("left", 7) if x <= (count + 1) / 2 else ("right", -7)
        ax.annotate(
            f"{literal(rank.algorithm, 26)} ({x:.2f})",
            (x, y),
            (offset, 0),
            textcoords="offset points",
            ha=side,
            va="center",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
        )
    for i, (first, last) in enumerate(bars):
        ends = ranks[first].mean_rank, ranks[last].mean_rank
        ax.plot(ends, [i / 2 - 0.4] * 2, color="black", linewidth=3, solid_capstyle="round")
    ax.set(xlim=(0.8, count + 0.2), ylim=(len(bars) / 2 + count + 0.2, -1), yticks=[])
    ax.set_xlabel("mean rank (1 is best)")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(False)


def undecided_groups(ranking: Ranking) -> list[tuple[int, int]]:
    """The first and last places of each longest stretch in which no two algorithms differ."""
    labels = [rank.algorithm for rank in ranking.ranks]
    decided = {(t.algorithm, t.baseline) for t in ranking.tests if t.verdict != "undecided"}
    groups: list[tuple[int, int]] = []
    last = 0
    for first in range(len(labels)):
        last = max(last, first)
        while last + 1 < len(labels) and decided.isdisjoint(
            combinations(labels[first : last + 2], 2)
        ):
            last += 1
        if last > first and (not groups or last > groups[-1][1]):
            groups.append((first, last))
    return groups
