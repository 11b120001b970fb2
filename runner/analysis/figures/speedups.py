"""The mean speed-ups with their intervals."""

from dataclasses import replace

from runner.analysis import wording
from runner.analysis.blocks import grouped
from runner.analysis.figures.axis import log_axis, names_axis
from runner.analysis.figures.figure import GUIDE, Figure, Line, Panel, Point, styles_for
from runner.analysis.pairs import Pair
from runner.analysis.speedup import Speedup

_ROW_HEIGHT = 17


def speedup_intervals(speedups: dict[Pair, Speedup]) -> Figure:
    def colour_key(pair: Pair) -> str:
        return pair.block.setting or f"protocol={pair.block.cell.protocol}"

    styles = styles_for(map(colour_key, speedups))
    names: list[str] = []
    lines, points, ratios = [], [], [1.0]
    for label, pairs in grouped(speedups, lambda pair: pair.label).items():
        names += [""] if names else []
        for problem, of_problem in grouped(pairs, lambda pair: pair.block.cell.problem).items():
            for pair in of_problem:
                each, y = speedups[pair], len(names)
                style = replace(styles[colour_key(pair)], dash="none")
                names.append(f"{label}, {problem}" if pair is of_problem[0] else "")
                intervals = {
                    1.2: (each.instances_low, each.instances_high),
                    4: (each.low, each.high),
                }
                for width, (low, high) in intervals.items():
                    if low is not None and high is not None:
                        tip = wording.interval(low, high)
                        lines.append(Line(style, [low, high], [y, y], tip, True, width))
                        ratios += [low, high]
                tip = f"{pair.block.title}: {wording.bounded(each.speedup, each.bound)}"
                points.append(Point(style, each.speedup, y, tip, hollow=each.bound != "exact"))
                ratios.append(each.speedup)
    x = log_axis(
        "speed-up (right of 1: fewer evaluations)", min(ratios), max(ratios), most_ticks=12
    )
    no_gain = Line(GUIDE, [1, 1], [-1, len(names)], straight=True, width=1)
    return Figure(
        "Speed-up of COMPSET",
        "Geometric mean over instances of the ratio of mean evaluations. 95% intervals resample "
        "the seeds (thick) and the instances (thin). Hollow points include unsolved runs, counted "
        "at what they spent.",
        [Panel("", x, names_axis(names), [no_gain, *lines], points)],
        styles,
        panel_height=_ROW_HEIGHT * (len(names) + 1),
    )
