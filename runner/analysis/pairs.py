"""Which algorithms are compared with which."""

import json
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.errors import InputError
from runner.analysis.blocks import Block, Row, Variant
from runner.analysis.matches import Match, share_one_order, standings_of
from runner.analysis.sample import Cost, Sample, why_seconds
from runner.analysis.statistics.significance import leads

UNLIKE_BUDGETS = (
    "count different things, so one budget gives them unequal work, and they compare by time "
    "alone. Run them under a limit on time, such as cpu_limit=1 budget=null."
)
MOST_IN_ALL_PAIRS = 12
"""Of more algorithms than this, a report pairs only the leader with each."""


@dataclass(frozen=True, eq=False)
class Pair:
    """An algorithm and the baseline that it is measured against, within one block."""

    block: Block
    algorithm: Variant
    baseline: Variant
    cost: Cost
    passed_over: float = 0
    """If the results chose `algorithm`, this pair's share of the pairs that were left out."""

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
        return [match for match in self.meetings if match.compares_something]

    @cached_property
    def meetings(self) -> list[Match]:
        return [match for row in self.block.rows if (match := self.meeting(row))]

    def meeting(self, row: Row) -> Match | None:
        ours, theirs = row.samples.get(self.algorithm), row.samples.get(self.baseline)
        if not (ours and theirs and (shared := _with_seeds_of(ours, theirs)).runs):
            return None
        self._check_cost(ours.cell.counts, theirs.cell.counts)
        return Match(row, shared, _with_seeds_of(theirs, shared), self.cost)

    def _check_cost(self, ours: str, theirs: str) -> None:
        if self.cost == "evaluations" and (ours != theirs or ours == "nothing"):
            raise InputError(
                f"{self.algorithm.label} counts {ours} and {self.baseline.label} counts {theirs}, "
                "so evaluations cannot compare them. Choose seconds as the cost."
            )


def leads_on(row: Row, block: Block) -> NDArray[np.float64]:
    """`Match.lead` for each two of the block's variants, or NaN where they have no match."""
    found = np.full((len(block.variants),) * 2, np.nan)
    present = {i: variant for i, variant in enumerate(block.variants) if variant in row.samples}
    samples = [row.samples[variant] for variant in present.values()]
    if share_one_order(samples, block.cost):
        found[np.ix_(list(present), list(present))] = leads(standings_of(samples, block.cost))
        np.fill_diagonal(found, np.nan)
        return found
    for i, j in combinations(present, 2):
        match = Pair(block, present[i], present[j], block.cost).meeting(row)
        if match and match.compares_something:
            found[i, j], found[j, i] = match.lead, -match.lead
    return found


def focused_pairs(
    blocks: list[Block],
    focus: str | None = None,
    planned: Collection[str] = (),
    leader_among: Callable[[Block, list[Variant]], Variant] | None = None,
) -> list[Pair]:
    """The focus against all others. Without one: the plug-ins, or the wrappers, or every pair.

    `planned` names algorithms that may be the focus though they have no runs yet. With
    `leader_among`, one algorithm stands for the others where too many would meet all the rest.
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
            own = [variant for variant in ordered if variant in chosen]
        elif wrappers := [pair for pair in wrapper_pairs(block) if pair.matches]:
            pairs += wrappers
            continue
        else:
            ordered = own = list(block.variants)
        if leader_among and len(own) > MOST_IN_ALL_PAIRS:
            leader, others = leader_among(block, own), len(ordered) - 1
            share = (len(own) * others - comb(len(own), 2)) / others - 1
            pairs += [Pair(block, leader, v, block.cost, share) for v in ordered if v != leader]
        else:
            pairs += [
                Pair(block, ours, theirs, block.cost)
                for place, ours in enumerate(own, 1)
                for theirs in ordered[place:]
            ]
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
