"""Which traits predict COMPSET's gain, on instances that the predictor was not fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from runner.study.traits import Traits, rank_correlation

PREDICTORS = ("distance", "correlation", "plateau", "agreement", "offspring")
_RESAMPLES = 1000


@dataclass(frozen=True)
class Case:
    """An instance's traits, and COMPSET's speed-up on it."""

    problem: str
    instance: str
    traits: Traits
    gain: float


@dataclass(frozen=True)
class Prediction:
    """A line through the logarithms of the fitted gains, and how it does on the tested ones."""

    fitted_correlation: float | None
    correlation: float | None
    low: float
    high: float
    explained: float
    """Of the variance of the tested logarithms. It is negative where their mean does better."""


def predict(names: Sequence[str], fitted: Sequence[Case], tested: Sequence[Case]) -> Prediction:
    known, actual = (np.log([case.gain for case in cases]) for cases in (fitted, tested))
    weights = np.linalg.lstsq(_columns(names, fitted), known)[0]
    guessed = _columns(names, tested) @ weights
    # Instances of one problem are alike, so whole problems are resampled.
    problems = np.array([case.problem for case in tested])
    groups = [np.flatnonzero(problems == problem) for problem in np.unique(problems)]
    draws = np.random.default_rng(0).integers(len(groups), size=(_RESAMPLES, len(groups)))
    samples = (np.concatenate([groups[group] for group in draw]) for draw in draws)
    resampled = [rank_correlation(guessed[rows], actual[rows]) or 0.0 for rows in samples]
    low, high = np.quantile(resampled, [0.025, 0.975]).tolist()
    return Prediction(
        fitted_correlation=rank_correlation(_columns(names, fitted) @ weights, known),
        correlation=rank_correlation(guessed, actual),
        low=low,
        high=high,
        explained=float(1 - np.mean((actual - guessed) ** 2) / actual.var()),
    )


def _columns(names: Sequence[str], cases: Sequence[Case]) -> NDArray[np.float64]:
    return np.array([[1, *(getattr(case.traits, name) or 0.0 for name in names)] for case in cases])
