"""All algorithms in order, by their mean rank across instances."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from runner.analysis.blocks import Block, studies
from runner.analysis.sample import Sample
from runner.analysis.statistics.significance import midranks

OVERALL = "overall"


@dataclass(frozen=True)
class Rank:
    """docs/statistics.md gives the meaning of each field."""

    problem: str
    setting: str
    protocol: str
    algorithm: str
    mean_rank: float
    firsts: int
    instances: int


def ranks(blocks: Iterable[Block]) -> list[Rank]:
    """For each study: the overall ranking if it has several problems, then each problem's."""
    found = []
    for study in studies(blocks):
        if len(study) > 1:
            found += ranking(study)
        for block in study:
            found += ranking([block])
    return found


def ranking(blocks: list[Block]) -> list[Rank]:
    """The algorithms that all blocks have, best first, on the instances where all have run."""
    labels, rows = common_samples(blocks)
    if not rows:
        return []
    table = np.array([_ranks_on_instance(row) for row in rows])
    firsts = (table == table.min(axis=1, keepdims=True)).sum(axis=0)
    cell = blocks[0].cell
    problem = cell.problem if len(blocks) == 1 else OVERALL
    found = [
        Rank(problem, blocks[0].setting, cell.protocol, label, float(mean), int(first), len(rows))
        for label, mean, first in zip(labels, table.mean(axis=0), firsts, strict=True)
    ]
    return sorted(found, key=lambda rank: rank.mean_rank)


def common_samples(blocks: list[Block]) -> tuple[list[str], list[list[Sample]]]:
    """The labels that all blocks have, and their samples on each instance that has them all."""
    shared = set.intersection(*({variant.label for variant in b.variants} for b in blocks))
    labels = [variant.label for variant in blocks[0].variants if variant.label in shared]
    rows = ({v.label: s for v, s in row.samples.items()} for block in blocks for row in block.rows)
    return labels, [[row[k] for k in labels] for row in rows if shared and shared <= row.keys()]


def standing(sample: Sample) -> tuple[float, ...]:
    """Less is better. Among samples without a success, the last two entries decide."""
    if sample.successes:
        return -sample.successes / sample.runs, sample.expected_running_time
    mean = sample.mean_objective or 0.0
    return 0, 0, -sample.feasible_runs / sample.runs, -mean if sample.cell.maximise else mean


def _ranks_on_instance(samples: list[Sample]) -> list[float]:
    standings = [standing(sample) for sample in samples]
    ordered = sorted(standings)
    return midranks(np.array([ordered.index(each) for each in standings])).tolist()
