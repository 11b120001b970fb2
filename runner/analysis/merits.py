"""The columns that a designed table can have: what each measures, and how a winner is found."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from runner.analysis.sample import Sample


@dataclass(frozen=True)
class Merit:
    heading: str
    meaning: str
    """For the caption."""
    kind: Literal["objective", "count", "cost", "share"]
    of: Callable[[Sample, float | None], Any]
    """From runs of which some are feasible, unless it is a count, and the instance's best value."""
    needs_all_runs: bool = True
    """Whether more feasible runs come first, since leaving the others out would flatter."""


def gap(sample: Sample, best: float | None) -> float | None:
    """How far the mean objective falls short of the best value, as a share of that."""
    if sample.mean_objective is None or not best or not np.isfinite(best):
        return None
    if (sample.objective[sample.feasible] == best).all():
        return 0.0  # A mean of equal floats may differ from them.
    return abs(sample.mean_objective - best) / abs(best)


def _mean(sample: Sample, best: float | None) -> float | None:
    return sample.mean_objective


def _median(sample: Sample, best: float | None) -> float:
    return float(np.median(sample.objective[sample.feasible]))


def _worst(sample: Sample, best: float | None) -> float:
    return float(sample.objective[sample.feasible][sample.loss[sample.feasible].argmax()])


def _time(sample: Sample, best: float | None) -> float:
    return float(sample.best_at_seconds[sample.feasible].mean())


def _evaluations(sample: Sample, best: float | None) -> float | None:
    is_counted = sample.cell.counts == "evaluations"
    return float(sample.best_at_evaluations[sample.feasible].mean()) if is_counted else None


_SOONEST = "; only an algorithm with the best mean can win it"
MERITS = {
    "best": Merit("best", "", "objective", lambda sample, _: sample.best_objective, False),
    "mean": Merit("mean", "", "objective", _mean),
    "mean_sd": Merit("mean \N{PLUS-MINUS SIGN} sd", "", "objective", _mean),
    "median": Merit("median", "", "objective", _median),
    "worst": Merit("worst", "", "objective", _worst),
    "gap": Merit("gap", "from the mean to the best value", "share", gap),
    "successes": Merit(
        "successes",
        "the runs that reached the target, or without one the best value found",
        "count",
        lambda sample, _: sample.successes,
        False,
    ),
    "feasible": Merit("feasible", "", "count", lambda sample, _: sample.feasible_runs, False),
    "time_to_best": Merit(
        "time", f"the mean CPU seconds to a run's own best{_SOONEST}", "cost", _time
    ),
    "evaluations_to_best": Merit(
        "evaluations", f"the mean number to a run's own best{_SOONEST}", "cost", _evaluations
    ),
}
DEFAULT_MERITS = ("best", "mean_sd", "successes", "time_to_best")
TOTALS = ("mean", "sum", "wins")
