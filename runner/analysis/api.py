"""The public functions. Each takes the table that `runner.load` returns, and returns a table."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any, get_args

import pyarrow as pa

from problems.errors import InputError
from runner.analysis.blocks import Block, arrange
from runner.analysis.collecting import COLUMNS, collect_samples
from runner.analysis.comparison import Comparison, comparisons
from runner.analysis.pairs import Pair, named_pairs, wrapper_pairs
from runner.analysis.ranking import Rank, ranks
from runner.analysis.speedup import Speedup, mean_speedup
from runner.analysis.summary import Summary, summaries

_TYPES: dict[Any, Any] = {str: pa.string(), int: pa.int64(), float: pa.float64(), bool: pa.bool_()}


def summarise(runs: pa.Table) -> pa.Table:
    """A row per cell: successes, evaluations, expected running time, objectives and counters."""
    return as_table(Summary, summaries(_blocks(runs)))


def compare(runs: pa.Table, algorithm: str | None = None, baseline: str | None = None) -> pa.Table:
    """A row per instance and pair: the speed-up of `algorithm` over `baseline`, and the tests.

    Without names, each COMPSET is compared with the search that it wraps and with its control.
    """
    pairs = _pairs(_blocks(runs), algorithm, baseline)
    return as_table(Comparison, [test for pair in pairs for test in comparisons(pair)])


def speedups(runs: pa.Table, algorithm: str | None = None, baseline: str | None = None) -> pa.Table:
    """A row per problem and pair: the geometric mean of `compare`'s speed-ups, with intervals."""
    pairs = _pairs(_blocks(runs), algorithm, baseline)
    return as_table(Speedup, [speedup for pair in pairs if (speedup := mean_speedup(pair))])


def rank(runs: pa.Table) -> pa.Table:
    """A row per problem and algorithm, and overall: the mean rank across instances."""
    return as_table(Rank, ranks(_blocks(runs)))


def against_paper(runs: pa.Table) -> pa.Table:
    """A row per cell that has the paper's settings: both results, and whether they agree."""
    # Imported here, because runner.paper builds on this package.
    from runner.paper.agreement import Agreement, agreements

    return as_table(Agreement, agreements(_blocks(runs)))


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


def _blocks(runs: pa.Table) -> list[Block]:
    if not isinstance(runs, pa.Table):
        raise InputError(
            f"Expected the Arrow table that runner.load(DIR) returns, not a {type(runs).__name__}."
        )
    if lacking := [name for name in COLUMNS if name not in runs.column_names]:
        raise InputError(
            f"The table lacks the columns {', '.join(lacking)}. "
            "Load it with runner.load(DIR), and filter only its rows."
        )
    return arrange(collect_samples(runs.select(COLUMNS).to_batches()))


def _pairs(blocks: list[Block], algorithm: str | None, baseline: str | None) -> list[Pair]:
    if algorithm is None and baseline is None:
        return [pair for block in blocks for pair in wrapper_pairs(block)]
    if algorithm is None or baseline is None:
        raise InputError("Name both the algorithm and the baseline, or neither.")
    known = {name for block in blocks for v in block.variants for name in (v.algorithm, v.label)}
    for name in (algorithm, baseline):
        if name not in known:
            raise InputError.unknown("algorithm", name, known)
    pairs = [pair for block in blocks for pair in named_pairs(block, algorithm, baseline)]
    if not any(pair.matches for pair in pairs):
        raise InputError(
            f"{algorithm!r} and {baseline!r} have no runs to pair. Pairs are runs of two different "
            "cells with the same instance, protocol, budget and seed."
        )
    return pairs
