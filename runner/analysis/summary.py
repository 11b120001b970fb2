"""The statistics of each cell."""

from collections.abc import Iterable
from dataclasses import dataclass

from runner.analysis.blocks import Block, Row, Variant
from runner.analysis.statistics.intervals import (
    percentile_interval,
    resampled_ratios,
    wilson_interval,
)


@dataclass(frozen=True)
class Summary:
    """docs/statistics.md gives the meaning of each field."""

    problem: str
    setting: str
    protocol: str
    budget: int
    instance: str
    algorithm: str
    n: int
    optimum: float | None
    runs: int
    successes: int | None
    success_low: float | None
    success_high: float | None
    mean_evaluations: float
    ert: float | None
    ert_low: float | None
    ert_high: float | None
    feasible_rate: float
    mean_objective: float | None
    best_objective: float | None
    mean_restarts: float
    mean_eliminations: float
    mean_operators_reversed: float
    timed_out: int
    beat_optimum: int
    cpu_seconds: float
    params: str
    cell_id: str
    details: dict[str, float]


def summaries(blocks: Iterable[Block]) -> list[Summary]:
    return [
        _summary(block, row, variant)
        for block in blocks
        for row in block.rows
        for variant in row.samples
    ]


def _summary(block: Block, row: Row, variant: Variant) -> Summary:
    sample = row.samples[variant]
    cell, has_target = sample.cell, row.has_target
    success = wilson_interval(sample.successes, sample.runs) if has_target else (None, None)
    ert = (
        percentile_interval(resampled_ratios(sample.evaluations, sample.solved))
        if sample.successes and sample.runs > 1
        else (None, None)
    )
    return Summary(
        **block.columns,
        instance=row.label,
        algorithm=variant.label,
        n=cell.n,
        optimum=cell.optimum,
        runs=sample.runs,
        successes=sample.successes if has_target else None,
        success_low=success[0],
        success_high=success[1],
        mean_evaluations=sample.mean_evaluations,
        ert=sample.expected_running_time if has_target else None,
        ert_low=ert[0],
        ert_high=ert[1],
        feasible_rate=sample.feasible_runs / sample.runs,
        mean_objective=sample.mean_objective,
        best_objective=sample.best_objective,
        mean_restarts=float(sample.restarts.mean()),
        mean_eliminations=float(sample.eliminations.mean()),
        mean_operators_reversed=float(sample.operators_reversed.mean()),
        timed_out=int(sample.timed_out.sum()),
        beat_optimum=int(sample.beat_optimum.sum()),
        cpu_seconds=float(sample.cpu_seconds.sum()),
        params=cell.params,
        cell_id=cell.cell_id,
        details=sample.details,
    )
