"""Which algorithms are compared with which, and their runs seed by seed."""

import json
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import permutations

import numpy as np

from runner.analysis.blocks import Block, Row, Variant
from runner.analysis.sample import Sample


@dataclass(frozen=True, eq=False)
class Match:
    """Two samples of one instance, cut down to the seeds that both have."""

    row: Row
    ours: Sample
    theirs: Sample

    @property
    def speedup(self) -> float:
        return self.theirs.mean_evaluations / self.ours.mean_evaluations

    @property
    def bound(self) -> str:
        return speedup_bound(not self.ours.solved.all(), not self.theirs.solved.all())


@dataclass(frozen=True, eq=False)
class Pair:
    """An algorithm and the baseline that it is measured against, within one block."""

    block: Block
    algorithm: Variant
    baseline: Variant

    @property
    def label(self) -> str:
        return f"{self.algorithm.label} against {self.baseline.label}"

    @cached_property
    def matches(self) -> list[Match]:
        matches = []
        for row in self.block.rows:
            ours, theirs = row.samples.get(self.algorithm), row.samples.get(self.baseline)
            if ours and theirs and (shared := _with_seeds_of(ours, theirs)).runs:
                matches.append(Match(row, shared, _with_seeds_of(theirs, shared)))
        return matches


def speedup_bound(ours_censored: bool, theirs_censored: bool) -> str:
    """What a speed-up is to the one that uncensored runs would give."""
    if ours_censored:
        return "unknown" if theirs_censored else "upper"
    return "lower" if theirs_censored else "exact"


def wrapper_pairs(block: Block) -> list[Pair]:
    """Each wrapper against the search that it wraps, and against its control."""
    return [
        Pair(block, wrapper, other)
        for wrapper in block.variants
        if wrapper.base_algorithm and not json.loads(wrapper.params).get("random_conflicts")
        for other in block.variants
        if wraps(wrapper, other) or _controls(other, wrapper)
    ]


def named_pairs(block: Block, algorithm: str, baseline: str) -> list[Pair]:
    """A label stands for one variant, and a bare name for all variants of that algorithm."""
    return [
        Pair(block, ours, theirs)
        for ours, theirs in permutations(block.variants, 2)
        if algorithm in (ours.label, ours.algorithm)
        and baseline in (theirs.label, theirs.algorithm)
    ]


def wraps(wrapper: Variant, search: Variant) -> bool:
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


def _with_seeds_of(sample: Sample, other: Sample) -> Sample:
    if np.array_equal(sample.seed, other.seed):
        return sample
    kept = np.isin(sample.seed, other.seed)
    values = {field.name: getattr(sample, field.name) for field in fields(sample)}
    values |= {name: value[kept] for name, value in values.items() if isinstance(value, np.ndarray)}
    return Sample(**values)
