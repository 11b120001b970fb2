"""The statistics of each cell."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from runner.analysis.blocks import Block, Row, Variant
from runner.analysis.merits import gap
from runner.analysis.sample import Cost, Sample
from runner.analysis.statistics.intervals import outer_interval, proportion_interval, ratio_draws


@dataclass(frozen=True)
class Summary:
    """The statistics of one cell. docs/statistics.md gives the meaning of each field."""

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
    cost: str
    mean_cost: float
    median_to_target: float | None
    par2: float | None
    best_known: float | None
    mean_gap: float | None
    best_bound: float | None
    proven_gap: float | None
    gave_up: int
    left_out: int
    failed: int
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
    cell, cost = sample.cell, block.cost
    has_target = cell.optimum is not None or sample.successes > 0
    success = proportion_interval(sample.successes, sample.runs) if has_target else (None, None)
    ert = _ert_interval(sample, cost) if has_target else (None, None)
    spent = sample.spent(cost)
    # The same for all, or the algorithm that fails soonest would be punished least.
    penalty = 2 * max(each.limit(cost) for each in row.samples.values())
    to_target = np.sort(np.where(sample.solved, spent, np.inf))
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
        ert=sample.expected_running_time(cost) if has_target else None,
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
        cost=cost,
        mean_cost=float(spent.mean()),
        median_to_target=float(np.median(to_target)) if has_target else None,
        par2=float(np.where(sample.solved, spent, penalty).mean()) if has_target else None,
        best_known=row.best_known,
        mean_gap=gap(sample, row.best_known),
        best_bound=sample.best_bound,
        proven_gap=_proven_gap(sample),
        gave_up=int(sample.gave_up.sum()),
        left_out=sample.left_out,
        failed=int(sample.failed.sum()),
        details={
            name: float(np.nanmean(values))
            for name, values in sample.details.items()
            if not np.isnan(values).all()
        },
    )


def _ert_interval(sample: Sample, cost: Cost) -> tuple[float, float]:
    """The ERT's interval. The runs not met yet may solve at once, or spend their limit in vain."""
    spent = sample.spent(cost)
    most = max(sample.limit(cost), spent.max())
    return outer_interval(*ratio_draws(spent, sample.solved, (0, 1), (most, 0)))


def _proven_gap(sample: Sample) -> float | None:
    """The mean gap between a run's objective and its own bound."""
    if not (both := np.isfinite(sample.bound) & sample.feasible).any():
        return None
    bound, objective = sample.bound[both], sample.objective[both]
    size = np.maximum(np.abs(bound), np.abs(objective))
    return float(np.mean(np.abs(bound - objective) / np.where(size, size, 1)))
