"""Holds each run's proof against all other answers, and lets a sound one set the target."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.problem import FALSE_CLAUSES
from runner.analysis.sample import CellKey, Sample, is_users_revision, task_of

Optima = Mapping[str, Mapping[str, float]]
"""By problem and instance."""


def cross_examined(samples: list[Sample], optima: Optima | None = None) -> list[Sample]:
    """The samples, with every run as failed whose claim a feasible answer contradicts.

    A claim of the user's own code is also held against the optimum, or one that was stated later.
    """
    best: dict[Any, NDArray[np.float64]] = defaultdict(lambda: np.full(2, np.inf))
    for sample in (each for each in samples if each.feasible_runs):
        own = sample.best_utility[sample.feasible].min(), sample.loss.min()
        best[task_of(sample)] = np.minimum(best[task_of(sample)], own)

    def examined(sample: Sample) -> Sample:
        utility, loss = best[task_of(sample)]
        stated = _stated_loss(sample.cell, optima or {})
        is_known, loss = stated <= loss, min(stated, loss)
        if loss == np.inf:
            return sample
        # A proof is about U, which may hold more than the objective does.
        has_false_proof = ~sample.feasible | _is_clearly_below(utility, sample.best_utility)
        has_false_proof |= is_known & _is_clearly_below(loss, sample.loss)
        bound = -sample.bound if sample.cell.maximise else sample.bound
        refuted = np.where(sample.proved, has_false_proof, _is_clearly_below(loss, bound))
        return replace(sample, refuted=refuted).failing(refuted) if refuted.any() else sample

    return list(map(examined, samples))


def _stated_loss(cell: CellKey, optima: Optima) -> float:
    """Infinite if none is stated, or if the code is ours. A stored 0 may be only a hope."""
    optimum = optima.get(cell.problem, {}).get(cell.instance, cell.optimum or None)
    if optimum is None or not is_users_revision(cell.algorithm_revision):
        return np.inf
    if cell.objective_name == FALSE_CLAUSES and optimum > 0:
        return np.inf  # No feasible subset has it.
    return -optimum if cell.maximise else optimum


def aimed_at_proofs(samples: list[Sample]) -> list[Sample]:
    """Where one run has proved an optimum, each that found it is solved, from when it did."""
    proven = {
        task_of(sample): float(sample.best_utility[runs].min())
        for sample in samples
        if (runs := sample.proved & sample.feasible).any()
    }
    # A run that is solved without a proof has reached a stated target, which then stays.
    stated = {
        (task_of(s), s.cell.optimum)
        for s in samples
        if s.late_target or (s.solved & ~s.proved).any()
    }
    return [
        sample.aimed_at(proven[task_of(sample)])
        if task_of(sample) in proven and (task_of(sample), sample.cell.optimum) not in stated
        else sample
        for sample in samples
    ]


def _is_clearly_below(value: float, others: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Whole numbers are compared exactly, and others up to the rounding of their sums."""
    are_whole = (value == np.round(value)) & (others == np.round(others))
    clear: NDArray[np.bool_] = are_whole | ~np.isclose(others, value, 1e-9, 1e-9)
    return clear & (value < others)
