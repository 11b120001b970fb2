"""Holds each run's proof against all other answers, and lets a sound one set the target."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from runner.analysis.sample import Sample, task_of


def cross_examined(samples: list[Sample]) -> list[Sample]:
    """The samples, with every run as failed whose claim a feasible answer contradicts."""
    best: dict[Any, NDArray[np.float64]] = defaultdict(lambda: np.full(2, np.inf))
    for sample in (each for each in samples if each.feasible_runs):
        own = sample.best_utility[sample.feasible].min(), sample.loss.min()
        best[task_of(sample)] = np.minimum(best[task_of(sample)], own)

    def examined(sample: Sample) -> Sample:
        if task_of(sample) not in best:
            return sample
        utility, loss = best[task_of(sample)]
        # A proof is about U, which may hold more than the objective does.
        has_false_proof = ~sample.feasible | _is_clearly_below(utility, sample.best_utility)
        bound = -sample.bound if sample.cell.maximise else sample.bound
        refuted = np.where(sample.proved, has_false_proof, _is_clearly_below(loss, bound))
        return replace(sample, refuted=refuted).failing(refuted) if refuted.any() else sample

    return list(map(examined, samples))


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
