"""Targets that were stated after the runs, which the stored traces are held against."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from runner.analysis.sample import Sample, task_of
from runner.analysis.view import View

Traces = Callable[[], Iterable[pa.RecordBatch]]
"""Reads the `TRACE_COLUMNS`. It is called only if some run went past its target."""
_TOLERANCE = 1e-9


def retargeted(samples: list[Sample], view: View, traces: Traces) -> list[Sample]:
    """The samples as they would be if the view's optima and targets had been the sweep's."""
    if not (view.optima or view.targets):
        return samples
    answers = defaultdict(list)
    for sample in map(Sample.by_objective, samples):
        answers[task_of(sample)].append(np.c_[sample.loss, sample.best_utility][sample.feasible])
    result, passed = [], {}
    for sample in samples:
        cell = sample.cell
        optimum, target = (
            each.get(cell.problem, {}).get(cell.instance) for each in (view.optima, view.targets)
        )
        if (aim := optimum if target is None else target) is None:
            result.append(sample)
            continue
        sign, loss = -1 if cell.maximise else 1, sample.by_objective().loss
        hit = loss <= sign * aim + _slack(aim)
        ended = sample.ending_at(hit, sample.best_at_evaluations, sample.best_at_seconds)
        if optimum is not None:
            ended = replace(ended, beat_optimum=loss < sign * optimum - _slack(optimum))
        stated = replace(cell, optimum=float(aim))
        known = cell.optimum if optimum is None else float(optimum)
        result.append(replace(ended, cell=stated, late_target=True, known_optimum=known))
        if (loss < sign * aim).any():
            utility = _utility_at(sign * aim, np.concatenate(answers[task_of(sample)]))
            passed[cell.cell_id] = result[-1], utility
    for batch in traces() if passed else ():
        wanted = pc.is_in(batch["cell_id"], pa.array(list(passed), pa.string()))
        for row in batch.filter(wanted).to_pylist():
            _end_at_first_hit(row, *passed[row["cell_id"]])
    return result


def _slack(value: float) -> float:
    return 0 if value % 1 == 0 else _TOLERANCE * max(1, abs(value))


def _utility_at(loss: float, answers: Any) -> float:
    """The U that this loss stands for: read off the answers, if those lie on a line.

    Otherwise it is the highest U that is known to be good enough, so no run is timed too early.
    """
    losses, utilities = np.unique(answers, axis=0).T
    slope = np.ptp(utilities) / np.ptp(losses) if np.ptp(losses) else 1.0
    line = utilities[0] + slope * (np.append(losses, loss) - losses[0])
    is_line = np.allclose(line[:-1], utilities, _TOLERANCE, _TOLERANCE)
    if is_line and (len(losses) > 1 or losses[0] == utilities[0]):
        return float(line[-1] + _slack(line[-1]))
    return float(utilities[losses <= loss].max())


def _end_at_first_hit(row: dict[str, Any], sample: Sample, utility: float) -> None:
    run = int(sample.seed.searchsorted(row["seed"]))
    points = np.flatnonzero(np.array(row["trace_utility"]) <= utility)
    if len(points) and run < sample.runs and sample.seed[run] == row["seed"] and sample.solved[run]:
        at, times = row["trace_evaluations"][points[0]], row["trace_seconds"]
        at_even_pace = row["cpu_seconds"] * at / row["evaluations"]
        sample.evaluations[run] = at
        sample.cpu_seconds[run] = times[points[0]] if times else at_even_pace
