"""One algorithm against another: speed-ups with intervals, and a scatter of the instances."""

from matplotlib.axes import Axes

from runner.analysis.pairs import Pair
from runner.analysis.speedup import Speedup
from runner.report.figures.style import GUIDE, SHAPES, Styles, literal, log_axis
from runner.report.wording import COSTS


def draw_speedups(ax: Axes, speedups: dict[Pair, Speedup]) -> None:
    """A line per pair, under its name."""
    several = len({pair.block for pair in speedups}) > 1
    shown = [1.0]
    for y, (pair, each) in enumerate(speedups.items()):
        name = f"{pair.block.title}: {pair.label}" if several else pair.label
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0}
        ax.text(0.02, y - 0.28, literal(name, 48), transform=ax.get_yaxis_transform(), bbox=backing)
        if each.typical_low and each.typical_high:
            ax.plot([each.typical_low, each.typical_high], [y, y], color="C0")
            shown += each.typical_low, each.typical_high
        fill = "C0" if each.bound == "exact" else "white"
        ax.plot(each.typical_speedup, y, "o", color="C0", markerfacecolor=fill)
        shown.append(each.typical_speedup)
    ax.axvline(1, **GUIDE)
    ax.set(yticks=[], ylim=(len(speedups) - 0.6, -0.8))
    log_axis(ax, "x", "typical speed-up (right of 1: the first is faster)", min(shown), max(shown))


def draw_scatter(ax: Axes, pairs: list[Pair], styles: Styles) -> None:
    """Plot one algorithm's mean cost against the other's, with a point per instance.

    The pairs are of the same two algorithms and one cost, on different problems.
    """
    means: list[float] = []
    for pair in pairs:
        problem = pair.block.cell.problem
        style, shape = styles[problem], SHAPES[list(styles).index(problem) % len(SHAPES)]
        matches = [match for match in pair.matches if match.has_success]
        y, x = zip(*([side.mean() for side in match.charged()] for match in matches), strict=True)
        fills = [style["color"] if match.bound == "exact" else "none" for match in matches]
        ax.scatter(
            x,
            y,
            22,
            marker=shape,
            facecolors=fills,
            edgecolors=style["color"],
            label=style["label"],
        )
        means += x + y
    for side, variant in ("x", pair.baseline), ("y", pair.algorithm):
        label = f"{literal(variant.label, 24)}: {COSTS[pair.cost]}"
        log_axis(ax, side, label, min(means), max(means))
    ax.plot(ax.get_xlim(), ax.get_xlim(), **GUIDE)
