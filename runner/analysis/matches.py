"""How the runs of algorithms on one instance stand to each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from runner.analysis.blocks import Row
from runner.analysis.sample import Cost, Sample
from runner.analysis.statistics.significance import lead
from runner.store.schema import SCORES

_SAME_LIMIT = 0.95
"""Runs overshoot a limit on time by a little, and each by another amount."""


@dataclass(frozen=True, eq=False)
class Match:
    """Two samples of one instance, cut down to the seeds that both have."""

    row: Row
    ours: Sample
    theirs: Sample
    cost: Cost

    @property
    def has_success(self) -> bool:
        return bool(self.ours.successes or self.theirs.successes)

    @property
    def has_target(self) -> bool:
        return self.ours.cell.optimum is not None or self.has_success

    @property
    def has_unlike_budgets(self) -> bool:
        """Whether a budget ended some runs, though the two sides count different things."""
        return have_unlike_budgets([self.ours, self.theirs], self.cost)

    @property
    def is_level(self) -> bool:
        """Whether the two sides have the same results, in any order."""
        ours, theirs = self.standings()
        return np.array_equal(np.sort(ours), np.sort(theirs))

    @property
    def compares_something(self) -> bool:
        return not (self.has_unlike_budgets and self.is_level)

    def standings(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The place of each run among those of both sides."""
        ours, theirs = standings_of([self.ours, self.theirs], self.cost)
        return ours, theirs

    @cached_property
    def lead(self) -> float:
        """From 1 if each of our runs beats each of theirs, to -1 for the opposite."""
        return lead(*self.standings())

    def charged(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Each run's cost. An unsolved one pays the most that any spent: a slow search gets fewer
        evaluations from a time limit, and a quick one fewer seconds from a budget."""
        ours, theirs = self.ours.spent(self.cost), self.theirs.spent(self.cost)
        most = max(ours.max(), theirs.max())
        return np.where(self.ours.solved, ours, most), np.where(self.theirs.solved, theirs, most)

    @cached_property
    def speedup(self) -> float:
        ours, theirs = self.charged()
        return float(theirs.sum() / ours.sum())

    @cached_property
    def bound(self) -> str:
        """What unsolved runs make of `speedup`: exact, a lower or an upper bound, or unknown."""
        sides = zip((self.ours, self.theirs), self.charged(), strict=True)
        if any((side.spent(self.cost) < _SAME_LIMIT * paid).any() for side, paid in sides):
            return "unknown"
        return speedup_bound(not self.ours.solved.all(), not self.theirs.solved.all())


def have_unlike_budgets(samples: Sequence[Sample], cost: Cost) -> bool:
    counts = {sample.cell.counts for sample in samples}
    are_unlike = cost == "seconds" and (len(counts) > 1 or SCORES in counts)
    return are_unlike and any(sample.out_of_budget.any() for sample in samples)


def share_one_order(samples: Sequence[Sample], cost: Cost) -> bool:
    """Whether any two of them stand to each other as they do among all."""
    counts = {sample.cell.counts for sample in samples}
    return (
        len(samples) > 2
        and all(np.array_equal(sample.seed, samples[0].seed) for sample in samples)
        and len(samples[0].seed) > 0
        and (cost == "seconds" or (len(counts) == 1 and "nothing" not in counts))
        and not _cut_short(samples, cost).any()
    )


def standings_of(samples: Sequence[Sample], cost: Cost) -> NDArray[np.int64]:
    """A row per sample, with each run's place among all. Less is better, and ties are equal.

    Solved runs come first, by their cost. Feasible ones follow by objective, other answers by U,
    and failed runs come last.
    """
    spent = np.concatenate([sample.spent(cost) for sample in samples])
    solved, feasible, failed, loss, utility = (
        _joined(samples, name) for name in ("solved", "feasible", "failed", "loss", "best_utility")
    )
    tier = np.select([solved, feasible, failed], [0, 1, 3], 2)
    value = np.where(solved, spent, np.where(feasible, loss, utility))
    if (cut_short := _cut_short(samples, cost)).any():
        # Another limit gave the runs unequal shares of the cost. They compare up to the least.
        beyond = ((tier > 0) | (spent > spent[cut_short].min())) & ~failed
        tier[beyond], value[beyond] = 1, 0
    places: NDArray[np.int64] = tier * len(value) + np.unique(value, return_inverse=True)[1]
    return places.reshape(len(samples), -1)


def speedup_bound(ours_censored: bool, theirs_censored: bool) -> str:
    """What a speed-up is to the one that uncensored runs would give."""
    if ours_censored:
        return "unknown" if theirs_censored else "upper"
    return "lower" if theirs_censored else "exact"


def _cut_short(samples: Sequence[Sample], cost: Cost) -> NDArray[np.bool_]:
    """The runs that a limit on something other than the cost has ended."""
    if have_unlike_budgets(samples, cost):
        return _joined(samples, "out_of_budget")
    return _joined(samples, "timed_out") & ~_joined(samples, "failed") & (cost == "evaluations")


def _joined(samples: Sequence[Sample], name: str) -> NDArray[Any]:
    return np.concatenate([getattr(sample, name) for sample in samples])
