"""Successive halving against the best setting so far, with capped runs.

A block is one instance with one seed. The caps are those of ParamILS (Hutter et al. 2009): a run
that has spent more than the champion's slowest has lost to all of its runs, however it would end.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from problems.errors import InputError
from runner.analysis.blocks import Row
from runner.analysis.matches import Match
from runner.analysis.proofs import aimed_at_proofs, cross_examined
from runner.analysis.sample import Cost, Sample
from runner.console import say
from runner.plan import AlgorithmSpec, Cell, RunRules
from runner.store.schema import SCORES
from runner.tuning.training import Training
from runner.tuning.tunable import Setting

_GROWTH = 3
_FEWEST_BLOCKS = 5
_CAP_MARGIN = 1.25
_LEAST_CAP_SECONDS = 2**-5
"""Shorter times are mostly noise."""


@dataclass(eq=False)
class Candidate:
    setting: Setting
    spec: AlgorithmSpec
    samples: list[Sample] = field(default_factory=list)
    """Of its last round, by instance. Empty if a run failed."""


class Race:
    def __init__(
        self, training: Training, cells: Sequence[Cell], seeds: range, cost: Cost, first: Candidate
    ) -> None:
        self.champion = first
        """Its samples cover every block, with no cap."""
        self._training, self._cells, self._seeds, self._cost = training, cells, seeds, cost
        self._rounds = round_sizes(len(cells) * len(seeds))
        self._is_capping = True
        self._spent: dict[str, Sample] = {}
        self._run([first], self._blocks(self._rounds[-1]))
        if not first.samples:
            raise InputError(
                f"{first.spec.name} fails with its default setting, so nothing was tuned. "
                f"The cause is in {training.errors}."
            )

    @property
    def effort(self) -> tuple[int, float]:
        """The runs so far and their CPU seconds, whether they were new or stored."""
        samples = self._spent.values()
        return sum(s.runs for s in samples), float(sum(s.cpu_seconds.sum() for s in samples))

    def challenge(self, challengers: list[Candidate]) -> None:
        """Race them against the champion. One takes its place if it leads over all the blocks."""
        for size in self._rounds[:-1]:
            challengers = self._survivors(challengers, size)
        self._run(challengers, self._blocks(self._rounds[-1]))
        finalists = [self.champion, *(each for each in challengers if each.samples)]
        leads = {each: self.lead(each, self.champion) for each in finalists}
        # Several may beat it in every run, and then they must meet each other.
        tied = [each for each in finalists if leads[each] == max(leads.values())]
        if self.champion not in tied:
            self.champion = max(tied, key=lambda each: sum(self.lead(each, r) for r in tied))

    def lead(self, ours: Candidate, theirs: Candidate) -> float:
        """The measure behind the report's verdicts, from -1 to 1, over the blocks of `ours`."""
        if not ours.samples:
            return -1.0
        leads = [
            Match(
                Row("", {}, 0, None),
                *_aimed_at_the_better(our, _first(their, our.runs)),
                self._cost,
            ).lead
            for our, their in zip(ours.samples, theirs.samples, strict=False)
        ]
        return float(np.average(leads, weights=[sample.runs for sample in ours.samples]))

    def _survivors(self, challengers: list[Candidate], size: int) -> list[Candidate]:
        if not challengers:
            return []
        self._run(challengers, self._capped(self._blocks(size)))
        # A lead's standard error is at most this.
        close = [
            c for c in challengers if c.samples and self.lead(c, self.champion) > -(size**-0.5)
        ]
        rivals = [self.champion, *close]
        ranked = sorted(close, key=lambda each: -sum(self.lead(each, rival) for rival in rivals))
        return ranked[: math.ceil(len(challengers) / _GROWTH)]

    def _blocks(self, size: int) -> list[Cell]:
        """Every instance gets a seed before any gets a second."""
        count = len(self._cells)
        return [
            replace(cell, seeds=self._seeds[: len(range(position, size, count))])
            for position, cell in enumerate(self._cells[:size])
        ]

    def _capped(self, cells: list[Cell]) -> list[Cell]:
        if not self._is_capping:
            return cells
        free = [_first(s, len(c.seeds)) for s, c in zip(self.champion.samples, cells, strict=False)]
        capped = [
            replace(cell, rules=capped_rules(cell.rules, sample, self._cost))
            for cell, sample in zip(cells, free, strict=True)
        ]
        # A search that plans by its limit would be tuned for the cap. Its champion gives it away.
        probe = replace(self.champion)
        self._run([probe], capped)
        if probe.samples and all(map(_took_the_same_course, probe.samples, free)):
            return capped
        say(f"  The runs of {probe.spec.name} depend on their limit, so none is cut short.")
        self._is_capping = False
        return cells

    def _run(self, candidates: list[Candidate], cells: list[Cell]) -> None:
        grid = [replace(cell, algorithm=each.spec) for each in candidates for cell in cells]
        samples = self._training.samples(grid)
        for sample in filter(None, samples):
            if sample.cell.counts == SCORES and self._cost == "evaluations":
                raise InputError(
                    f"{sample.cell.algorithm} reads run.data, so a budget does not measure its "
                    "work. Tune it under a limit on time, such as cpu_limit=1 budget=null."
                )
            if sample.runs >= self._spent.get(sample.cell.cell_id, sample).runs:
                self._spent[sample.cell.cell_id] = sample
        for position, candidate in enumerate(candidates):
            own = list(filter(None, samples[position * len(cells) : (position + 1) * len(cells)]))
            candidate.samples = own if len(own) == len(cells) else []


def round_sizes(blocks: int) -> list[int]:
    sizes = [blocks]
    while (fewer := math.ceil(sizes[0] / _GROWTH)) >= _FEWEST_BLOCKS:
        sizes.insert(0, fewer)
    return sizes


def capped_rules(rules: RunRules, champion: Sample, cost: Cost) -> RunRules:
    """The rules with a cap on the cost. It is a power of two, so later rounds can reuse runs."""
    if not champion.solved.all():
        return rules
    cap = 2.0 ** math.ceil(math.log2(_CAP_MARGIN * champion.spent(cost).max()))
    if cost == "evaluations":
        return replace(rules, budget=min(rules.budget, int(cap)))
    cap = max(cap, _LEAST_CAP_SECONDS)
    return replace(rules, cpu_limit=cap) if cap < rules.seconds else rules


def _took_the_same_course(capped: Sample, free: Sample) -> bool:
    by_the_clock = capped.timed_out | free.timed_out
    is_same = (capped.evaluations == free.evaluations) & (capped.solved == free.solved)
    return bool((is_same | by_the_clock).all())


def _aimed_at_the_better(ours: Sample, theirs: Sample) -> tuple[Sample, Sample]:
    """Without an optimum, the best answer of the two is the target, or good settings would tie."""
    ours, theirs = aimed_at_proofs(cross_examined([ours, theirs]))
    found = np.concatenate([each.best_utility[each.feasible] for each in (ours, theirs)])
    if ours.successes or theirs.successes or not len(found):
        return ours, theirs
    return ours.aimed_at(found.min()), theirs.aimed_at(found.min())


def _first(sample: Sample, runs: int) -> Sample:
    return sample.only(np.arange(sample.runs) < runs)
