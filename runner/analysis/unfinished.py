"""Which runs of an unfinished cell may count.

Short runs finish first, so the stored runs of such a cell flatter it. Only the seeds before the
first missing one are kept.
"""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from runner.analysis.sample import Sample
from runner.plan import share_of
from runner.store.manifest import Manifest


def unbroken(samples: list[Sample], manifest: Manifest | None = None) -> list[Sample]:
    """Cut each sample down to the seeds before its first missing one, which may leave none."""
    planned = {cell["cell_id"]: cell["seeds"] for cell in manifest["cells"]} if manifest else {}
    # A shard holds every n-th seed.
    step = int(np.gcd.reduce([0, *(np.gcd.reduce(np.diff(s.seed)) for s in samples)])) or 1
    spans = defaultdict(set)
    for sample in samples:
        spans[sample.cell.problem].add((int(sample.seed[0]), int(sample.seed[-1])))
    shards = _shards(manifest) if manifest else 1

    def cut(sample: Sample) -> Sample:
        seeds, cell = sample.seed, sample.cell
        if manifest and cell.cell_id in planned:
            kept, unplanned = np.zeros(len(seeds), bool), np.ones(len(seeds), bool)
            for start, stop in planned[cell.cell_id]:
                wanted = share_of(cell.cell_id, range(start, stop), tuple(manifest["shard"]))
                kept |= _before_any_missing(seeds, wanted, shards)
                unplanned &= (seeds < start) | (seeds >= stop)
            # Earlier sweeps' plans are forgotten, so only the gaps tell of what they lack.
            for side in unplanned & (seeds < start), unplanned & (seeds >= stop):
                kept[side] = _before_any_gap(seeds[side], manifest["shard"][1])
        else:
            first = min(low for low, high in spans[cell.problem] if high >= seeds[0])
            kept = _before_any_gap(seeds, step) & (seeds[0] < first + step)
        return sample if kept.all() else replace(sample.only(kept), left_out=int((~kept).sum()))

    return [cut(sample) for sample in samples]


def _before_any_gap(seeds: NDArray[np.int64], step: int) -> NDArray[np.bool_]:
    return np.logical_and.accumulate(np.diff(seeds, prepend=seeds[:1]) <= step)


def _before_any_missing(seeds: NDArray[np.int64], wanted: range, shards: int) -> NDArray[np.bool_]:
    """Which seeds precede their shard's first missing one. An unmerged shard biases nothing."""
    kept = (seeds >= wanted.start - wanted.step + 1) & (seeds < wanted.stop)
    # A plan may be far longer than what is stored, and the first missing seeds come before this.
    wanted = wanted[: (len(seeds) + 1) * shards]
    missing = np.setdiff1d(np.arange(wanted.start, wanted.stop, wanted.step), seeds, True)
    first_missing = np.full(shards, np.iinfo(np.int64).max)
    np.minimum.at(first_missing, missing % shards, missing)
    return kept & (seeds < first_missing[seeds % shards])


def _shards(manifest: Manifest) -> int:
    """Into how many shards the latest sweep was split, which a merged folder's configs tell."""
    config = manifest["invocations"][-1].get("config", "") if manifest["invocations"] else ""
    found = re.search(r"(?m)^shard: \d+/(\d+)$", config)
    return int(found[1]) if found else 1
