"""The critical-difference diagram, with bars from the pairwise tests."""

from itertools import combinations

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from runner.analysis.ranking import Rank, Ranking
from runner.report.figures.style import GUIDE, Styles, literal


def draw_critical_difference(ax: Axes, ranking: Ranking, styles: Styles) -> None:
    ranks, bars = ranking.ranks, undecided_groups(ranking)
    links = undecided_links(ranking, bars)
    count, lines = len(ranks), len(bars) + len(links)
    for i, rank in enumerate(ranks):
        x, y = rank.mean_rank, lines / 2 + i + 0.5
        colour = styles[rank.algorithm]["color"]
        ax.plot([x, x], [-1, y], **GUIDE)
        ax.plot(x, y, "o", color=colour)
        side, offset = ("left", 7) if x <= (count + 1) / 2 else ("right", -7)
        ax.annotate(
            label_of(rank),
            (x, y),
            (offset, 0),
            textcoords="offset points",
            ha=side,
            va="center",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
        )
    for i, (first, last) in enumerate(bars):
        ends = [ranks[first].mean_rank, ranks[last].mean_rank]
        ax.plot(ends, [i / 2 - 0.4] * 2, color="black", linewidth=3, solid_capstyle="round")
    for i, places in enumerate(links, len(bars)):
        ends = [ranks[place].mean_rank for place in places]
        ax.plot(ends, [i / 2 - 0.4] * len(ends), "o--", color="black", linewidth=1, markersize=3.5)
    ax.set(xlim=(0.8, count + 0.2), ylim=(lines / 2 + count + 0.2, -1), yticks=[])
    ax.set_xlabel("mean rank (1 is best)")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(False)


def label_of(rank: Rank) -> str:
    return f"{literal(rank.algorithm, 90)} ({rank.mean_rank:.2f})"


def undecided_links(ranking: Ranking, bars: list[tuple[int, int]]) -> list[list[int]]:
    """An algorithm's place, and those of later ones that are undecided but share no bar."""
    place = {rank.algorithm: i for i, rank in enumerate(ranking.ranks)}
    links: dict[int, list[int]] = {}
    for test in (test for test in ranking.tests if test.verdict == "undecided"):
        ours, theirs = place[test.algorithm], place[test.baseline]
        if not any(first <= ours and theirs <= last for first, last in bars):
            links.setdefault(ours, [ours]).append(theirs)
    return list(links.values())


def undecided_groups(ranking: Ranking) -> list[tuple[int, int]]:
    """The first and last places of each longest stretch in which no two algorithms differ."""
    if ranking.passed_over:  # A bar would speak of pairs that have no test.
        return []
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
