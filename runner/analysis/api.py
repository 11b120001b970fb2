"""The public functions. Each takes a table of runs, and returns an Arrow table.

The runs are what `runner.load` returns, or a pandas or Polars DataFrame of that. `cost` is
"evaluations" or "seconds", and None picks seconds wherever evaluations would be unfair. Runs that
follow a missing seed are left out, with a warning, unless `every_run` is set.
"""

import warnings
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, get_args

import pyarrow as pa

from problems.errors import InputError
from runner.analysis.blocks import Block, arrange
from runner.analysis.collecting import COLUMNS, collect_samples
from runner.analysis.comparison import Comparison, Wins, comparisons, verdicts, wins_of
from runner.analysis.counting import Viewed, among, judged, shown
from runner.analysis.frames import as_arrow, as_runs
from runner.analysis.pairs import UNLIKE_BUDGETS, Pair, check_name, focused_pairs, named_pairs
from runner.analysis.ranking import Rank, RankTest, rankings
from runner.analysis.sample import Cost, Sample
from runner.analysis.speedup import Speedup, mean_speedup
from runner.analysis.summary import Summary, summaries
from runner.analysis.traces import TRACE_COLUMNS
from runner.analysis.unfinished import unbroken
from runner.store.failed_rows import knows_its_failures, noted_failures
from runner.text import counted

_TYPES: dict[Any, Any] = {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}


def summarise(runs: Any, *, cost: Cost | None = "evaluations", every_run: bool = False) -> pa.Table:
    """A row per cell: successes, cost, expected running time, objectives, gaps and counters."""
    return as_table(Summary, summaries(blocks_of(runs, cost, every_run)))


def compare(
    runs: Any,
    algorithm: str | None = None,
    baseline: str | None = None,
    *,
    focus: str | None = None,
    cost: Cost | None = None,
    every_run: bool = False,
) -> pa.Table:
    """A row per instance and pair: the verdict on `algorithm` against `baseline`, and speed-ups.

    Without names, `focus` meets every other algorithm. Without that, the plug-ins do, or else each
    COMPSET meets its base search and its control, or else all pairs meet.
    """
    family = verdicts(pairs_of(blocks_of(runs, cost, every_run), algorithm, baseline, focus))
    tests = [test for of_pair in comparisons(family).values() for test in of_pair.values()]
    return as_table(Comparison, tests)


def wins(
    runs: Any,
    algorithm: str | None = None,
    baseline: str | None = None,
    *,
    focus: str | None = None,
    cost: Cost | None = None,
    every_run: bool = False,
) -> pa.Table:
    """A row per problem and pair: the number of instances with each of `compare`'s verdicts."""
    family = verdicts(pairs_of(blocks_of(runs, cost, every_run), algorithm, baseline, focus))
    return as_table(Wins, list(wins_of(family).values()))


def speedups(
    runs: Any,
    algorithm: str | None = None,
    baseline: str | None = None,
    *,
    focus: str | None = None,
    cost: Cost | None = None,
    every_run: bool = False,
) -> pa.Table:
    """A row per problem and pair: the geometric mean of `compare`'s speed-ups, with intervals."""
    pairs = pairs_of(blocks_of(runs, cost, every_run), algorithm, baseline, focus)
    return as_table(Speedup, [speedup for pair in pairs if (speedup := mean_speedup(pair))])


def rank(runs: Any, *, cost: Cost | None = None, every_run: bool = False) -> pa.Table:
    """A row per problem and algorithm, and overall: the mean rank, and Friedman's test."""
    found = rankings(blocks_of(runs, cost, every_run))
    return as_table(Rank, [rank for ranking in found for rank in ranking.ranks])


def rank_tests(runs: Any, *, cost: Cost | None = None, every_run: bool = False) -> pa.Table:
    """A row per problem and pair, and overall: Wilcoxon's test across instances, with Holm."""
    found = rankings(blocks_of(runs, cost, every_run))
    return as_table(RankTest, [test for ranking in found for test in ranking.tests])


def against_paper(runs: Any, *, every_run: bool = False) -> pa.Table:
    """A row per cell that has the paper's settings: both results, and whether they agree."""
    # Imported here, because runner.paper builds on this package.
    from runner.paper.agreement import Agreement, agreements

    return as_table(Agreement, agreements(blocks_of(runs, None, every_run)))


def as_table(kind: type, records: Sequence[Any]) -> pa.Table:
    """A column for each field of the dataclass `kind`, and `details.NAME` for each detail."""
    columns = {}
    for field in fields(kind):
        values = [getattr(record, field.name) for record in records]
        if field.name == "details":
            for name in sorted({name for details in values for name in details}):
                columns[f"details.{name}"] = pa.array([d.get(name) for d in values], pa.float64())
        else:
            without_none = (get_args(field.type) or [field.type])[0]
            columns[field.name] = pa.array(values, _TYPES[without_none])
    return pa.table(columns)


def blocks_of(runs: Any, cost: Cost | None = None, every_run: bool = False) -> list[Block]:
    runs, view, manifest, whole = runs if isinstance(runs, Viewed) else Viewed(runs)
    runs = as_arrow(runs)
    table = runs if whole is None else whole
    samples = judged(
        _samples_of(table), view, lambda: as_runs(table, TRACE_COLUMNS, TRACE_COLUMNS).to_batches()
    )
    cut = list if every_run else unbroken
    if whole is None:
        samples = cut(shown(samples, view, manifest))
    else:  # The gaps that the choice has made are no sign of an unfinished sweep.
        samples = shown(among(cut(samples), _samples_of(runs)), view, manifest)
    if left_out := sum(sample.left_out for sample in samples):
        cure = "" if manifest else " If you chose these seeds, pass every_run=True."
        warnings.warn(
            f"Left out {counted(left_out, 'run')} after a missing seed: in an unfinished sweep, "
            f"the short runs are there first.{cure}",
            stacklevel=3,
        )
    blocks = arrange(samples, cost, view)
    if (short := _with_fewer_runs(blocks)) and not left_out and not knows_its_failures(runs):
        warnings.warn(
            f"Fewer runs than its rivals: {', '.join(short)}. If they failed, this table does not "
            "tell, and flatters it. Start from runner.load(DIR, failed=True).",
            stacklevel=3,
        )
    return blocks


def _samples_of(runs: pa.Table) -> list[Sample]:
    stored, failed = as_runs(runs, COLUMNS), noted_failures(runs).select(COLUMNS)
    return collect_samples([*stored.to_batches(), *failed.to_batches()])


def _with_fewer_runs(blocks: list[Block]) -> list[str]:
    short = set()
    for block in blocks:
        for row in block.rows:
            most = max(sample.runs for sample in row.samples.values())
            full = {variant for variant, sample in row.samples.items() if sample.runs == most}
            short |= {variant.label for variant in block.variants if variant not in full}
    return sorted(short)


def pairs_of(
    blocks: list[Block], algorithm: str | None, baseline: str | None, focus: str | None
) -> list[Pair]:
    """The pairs to compare: the two algorithms that are named, or else those of the focus."""
    if algorithm is None and baseline is None:
        return focused_pairs(blocks, focus)
    if algorithm is None or baseline is None or focus is not None:
        raise InputError("Name both the algorithm and the baseline, or only a focus, or nothing.")
    for name in (algorithm, baseline):
        check_name(blocks, name)
    pairs = [pair for block in blocks for pair in named_pairs(block, algorithm, baseline)]
    if not any(pair.matches for pair in pairs):
        if any(pair.meetings for pair in pairs):
            raise InputError(f"{algorithm} and {baseline} {UNLIKE_BUDGETS}")
        raise InputError(
            f"{algorithm!r} and {baseline!r} have no runs to pair. Pairs are runs of two different "
            "cells with the same instance, protocol, budget and seed."
        )
    return pairs
