"""Which algorithms are compared with which, and their runs seed by seed."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.errors import InputError
from runner.analysis.blocks import Block, Row, Variant
from runner.analysis.sample import Cost, Sample, why_seconds
from runner.analysis.statistics.significance import lead
from runner.store.schema import SCORES

UNLIKE_BUDGETS = (
    "count different things, so one budget gives them unequal work, and they compare by time "
    "alone. Run them under a limit on time, such as cpu_limit=1 budget=null."
)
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
        counts = {self.ours.cell.counts, self.theirs.cell.counts}
        are_unlike = self.cost == "seconds" and (len(counts) > 1 or SCORES in counts)
        return are_unlike and bool(self.ours.out_of_budget.any() or self.theirs.out_of_budget.any())

    @property
    def is_level(self) -> bool:
        """Whether the two sides have the same results, in any order."""
        ours, theirs = self.standings()
        return np.array_equal(np.sort(ours), np.sort(theirs))

    def standings(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The place of each run among those of both sides. Less is better, and ties are equal.

        Solved runs come first, by their cost. Feasible ones follow by objective, other answers by
        U, and failed runs come last.
        """

        def both(name: str) -> NDArray[Any]:
            return np.concatenate([getattr(self.ours, name), getattr(self.theirs, name)])

        spent = np.concatenate([self.ours.spent(self.cost), self.theirs.spent(self.cost)])
        solved, feasible, failed = map(both, ("solved", "feasible", "failed"))
        tier = np.select([solved, feasible, failed], [0, 1, 3], 2)
        value = np.where(solved, spent, np.where(feasible, both("loss"), both("best_utility")))
        cut_short = both("timed_out") & ~failed & (self.cost == "evaluations")
        if self.has_unlike_budgets:
            cut_short = both("out_of_budget")
        if cut_short.any():
            # Another limit gave the runs unequal shares of the cost. They compare up to the least.
            beyond = ((tier > 0) | (spent > spent[cut_short].min())) & ~failed
            tier[beyond], value[beyond] = 1, 0
        places = tier * len(value) + np.unique(value, return_inverse=True)[1]
        return places[: self.ours.runs], places[self.ours.runs :]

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


@dataclass(frozen=True, eq=False)
class Pair:
    """An algorithm and the baseline that it is measured against, within one block."""

    block: Block
    algorithm: Variant
    baseline: Variant
    cost: Cost

    @property
    def label(self) -> str:
        return f"{self.algorithm.label} against {self.baseline.label}"

    @property
    def columns(self) -> dict[str, Any]:
        """The columns that name the pair in a table of results."""
        labels = {"algorithm": self.algorithm.label, "baseline": self.baseline.label}
        return self.block.columns | labels | {"cost": self.cost}

    @cached_property
    def matches(self) -> list[Match]:
        """The meetings, without those in which unlike budgets leave nothing to compare."""
        return [m for m in self.meetings if not (m.has_unlike_budgets and m.is_level)]

    @cached_property
    def meetings(self) -> list[Match]:
        matches = []
        for row in self.block.rows:
            ours, theirs = row.samples.get(self.algorithm), row.samples.get(self.baseline)
            if ours and theirs and (shared := _with_seeds_of(ours, theirs)).runs:
                self._check_cost(ours.cell.counts, theirs.cell.counts)
                matches.append(Match(row, shared, _with_seeds_of(theirs, shared), self.cost))
        return matches

    def _check_cost(self, ours: str, theirs: str) -> None:
        if self.cost == "evaluations" and (ours != theirs or ours == "nothing"):
            raise InputError(
                f"{self.algorithm.label} counts {ours} and {self.baseline.label} counts {theirs}, "
                "so evaluations cannot compare them. Choose seconds as the cost."
            )


def speedup_bound(ours_censored: bool, theirs_censored: bool) -> str:
    """What a speed-up is to the one that uncensored runs would give."""
    if ours_censored:
        return "unknown" if theirs_censored else "upper"
    return "lower" if theirs_censored else "exact"


def focused_pairs(
    blocks: list[Block], focus: str | None = None, planned: Collection[str] = ()
) -> list[Pair]:
    """The focus against all others. Without one: the plug-ins, or the wrappers, or every pair.

    `planned` names algorithms that may be the focus though they have no runs yet.
    """
    if focus is not None and focus not in planned:
        check_name(blocks, focus)
    chosen = {
        variant
        for block in blocks
        for variant in block.variants
        if (variant.is_plugin if focus is None else variant.is_named(focus))
    }
    pairs = []
    for block in blocks:
        if chosen or focus:
            # A wrapper comes first, so that it is measured against its base and not the reverse.
            ordered = sorted(block.variants, key=lambda v: (v not in chosen, _wrapper_first(v)))
            variants = [each for each in combinations(ordered, 2) if each[0] in chosen]
            pairs += [Pair(block, *each, block.cost) for each in variants]
        else:
            pairs += [pair for pair in wrapper_pairs(block) if pair.matches] or all_pairs(block)
    return [pair for pair in pairs if pair.matches]


def focus_among(blocks: list[Block], remembered: str | None) -> str | None:
    """The remembered focus, unless a filter or `drop` has taken it away."""
    variants = (variant for block in blocks for variant in block.variants)
    return remembered if remembered and any(v.is_named(remembered) for v in variants) else None


def all_pairs(block: Block) -> list[Pair]:
    return [Pair(block, *each, block.cost) for each in combinations(block.variants, 2)]


def wrapper_pairs(block: Block) -> list[Pair]:
    """Each wrapper against the search that it wraps, and against its control."""
    return [
        Pair(block, wrapper, other, block.cost)
        for wrapper in block.variants
        if wrapper.base_algorithm and not _is_control(wrapper)
        for other in block.variants
        if wraps(wrapper, other) or _controls(other, wrapper)
    ]


def named_pairs(block: Block, algorithm: str, baseline: str) -> list[Pair]:
    """The pairs of these two. A label names one variant, and a bare name all of an algorithm's.

    No third algorithm has a say, not even in the choice of the cost.
    """

    def cost(*variants: Variant) -> Cost:
        samples = (row.samples[v] for row in block.rows for v in variants if v in row.samples)
        return block.chosen_cost or ("seconds" if why_seconds(samples) else "evaluations")

    return [
        Pair(block, ours, theirs, cost(ours, theirs))
        for ours, theirs in permutations(block.variants, 2)
        if ours.is_named(algorithm) and theirs.is_named(baseline)
    ]


def check_name(blocks: list[Block], name: str) -> None:
    known = {each for block in blocks for v in block.variants for each in (v.algorithm, v.label)}
    if not any(variant.is_named(name) for block in blocks for variant in block.variants):
        raise InputError.unknown("algorithm", name, known)


def wraps(wrapper: Variant, search: Variant) -> bool:
    """Whether `wrapper` wraps this very search, with the same parameters and revision."""
    return (
        wrapper.base_algorithm == search.algorithm
        and json.loads(wrapper.params).get("search") == json.loads(search.params)
        # A wrapper's revision is its own, a plus sign, and that of its search.
        and wrapper.revision.endswith(f"+{search.revision}")
    )


def _controls(control: Variant, wrapper: Variant) -> bool:
    at_random = json.loads(wrapper.params) | {"random_conflicts": True}
    same_search = (control.base_algorithm, control.revision) == (
        wrapper.base_algorithm,
        wrapper.revision,
    )
    return same_search and json.loads(control.params) == at_random


def _is_control(variant: Variant) -> bool:
    return bool(json.loads(variant.params).get("random_conflicts"))


def _wrapper_first(variant: Variant) -> tuple[bool, bool]:
    return variant.base_algorithm is None, _is_control(variant)


def _with_seeds_of(sample: Sample, other: Sample) -> Sample:
    if np.array_equal(sample.seed, other.seed):
        return sample
    return sample.only(np.isin(sample.seed, other.seed))
