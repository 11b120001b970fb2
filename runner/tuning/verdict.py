"""Tuned against default on the test set, in the report's own statistics."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from runner.analysis.api import blocks_of, pairs_of
from runner.analysis.blocks import Row
from runner.analysis.comparison import verdicts, wins_of
from runner.analysis.pairs import Pair
from runner.analysis.speedup import mean_speedup
from runner.analysis.statistics.intervals import mean_interval
from runner.report import wording
from runner.text import counted
from runner.tuning.tunable import Tunable


def verdict_lines(runs: pa.Table, tunable: Tunable) -> Iterator[str]:
    stored = blocks_of(runs, tunable.cost)
    blocks = [replace(block, rows=list(map(_aimed_at_best_found, block.rows))) for block in stored]
    if aimless := sum(not row.reached for block in stored for row in block.rows):
        yield f"On {counted(aimless, 'instance')}, the target is the best answer that either found."
    family = verdicts(pairs_of(blocks, tunable.variant_name, tunable.default.name, None))
    for pair, wins in wins_of(family).items():
        where = f" ({pair.block.setting})" if pair.block.setting else ""
        yield (
            f"Verdict{where}: better on {wins.better}, undecided on {wins.undecided} and worse on "
            f"{wins.worse} of {counted(len(pair.matches), 'instance')}."
        )
        yield from _speed(pair, tunable.unit)
    for pair in pairs_of(stored, tunable.variant_name, tunable.default.name, None):
        yield from _quality(pair)


def _aimed_at_best_found(row: Row) -> Row:
    samples = {variant: each.aimed_at(row.best_utility) for variant, each in row.samples.items()}
    return row if row.reached else replace(row, samples=samples)


def _speed(pair: Pair, unit: str) -> Iterator[str]:
    if (found := mean_speedup(pair)) is None:
        return
    typical = wording.bounded(found.typical_speedup, found.bound)
    span = _within(found.typical_low, found.typical_high, "seeds")
    yield f"Typical speed-up in {unit}: {typical}{span}."
    span = _within(found.instances_low, found.instances_high, "instances")
    yield f"Speed-up of the mean: {wording.bounded(found.speedup, found.bound)}{span}."
    ours, theirs = (
        sum(getattr(match, side).successes for match in pair.matches) for side in ("ours", "theirs")
    )
    total = sum(match.ours.runs for match in pair.matches)
    yield f"Solved runs: {ours:,} against the default's {theirs:,}, of {total:,}."


def _quality(pair: Pair) -> Iterator[str]:
    """A line on the objectives, for the instances on which there is no speed to compare."""
    unsolved = [match for match in pair.matches if not match.has_success]
    gains = [
        (match.ours.objective - match.theirs.objective)[match.ours.feasible & match.theirs.feasible]
        for match in unsolved
    ]
    if not (gains := [each for each in gains if len(each)]):
        return
    mean = float(np.mean([each.mean() for each in gains]))
    span = _within(*mean_interval(gains), "seeds") if min(map(len, gains)) > 1 else ""
    yield (
        f"Mean change in {wording.objective_and_direction(pair.block)}, on "
        f"{counted(len(gains), 'instance')} where no run reached a target: "
        f"{wording.significant(mean)}{span}."
    )


def _within(low: float | None, high: float | None, varying: str) -> str:
    return "" if low is None else f" (95% over {varying}: {wording.interval(low, high)})"
