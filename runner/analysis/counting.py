"""From all stored and failed runs to those that a comparison counts, and how it counts them."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from runner.analysis.late_targets import Traces, retargeted
from runner.analysis.proofs import aimed_at_proofs, cross_examined
from runner.analysis.sample import Sample
from runner.analysis.view import View
from runner.store.manifest import Manifest


class Viewed(NamedTuple):
    """A table of runs with a view of it. The analysis takes it wherever it takes a table."""

    runs: Any
    view: View = View()
    manifest: Manifest | None = None
    whole: Any = None
    """The table that the runs were chosen from, if any. Its answers and proofs still hold."""

    def to_arrow(self) -> pa.Table:
        return self.runs


def judged(samples: list[Sample], view: View, traces: Traces) -> list[Sample]:
    """The samples, held against all answers, proofs and targets. Choose among them afterwards."""
    return aimed_at_proofs(retargeted(cross_examined(samples, view.optima), view, traces))


def among(samples: list[Sample], chosen: list[Sample]) -> list[Sample]:
    """The samples with only those runs that are in the chosen ones."""
    seeds = {each.cell.cell_id: each.seed for each in chosen}
    left = (each for each in samples if each.cell.cell_id in seeds)
    return [each.only(np.isin(each.seed, seeds[each.cell.cell_id])) for each in left]


def shown(samples: list[Sample], view: View, manifest: Manifest | None) -> list[Sample]:
    """The samples that the view shows."""
    chosen = [sample for sample in samples if view.shows(sample.cell)]
    old = set() if view.all_revisions else superseded_cells(manifest)
    mended = {sample.cell.algorithm for sample in chosen if sample.cell.cell_id not in old}
    return [s for s in chosen if s.cell.cell_id not in old or s.cell.algorithm not in mended]


def superseded_cells(manifest: Manifest | None) -> set[str]:
    cells = manifest["cells"] if manifest else ()
    return {cell["cell_id"] for cell in cells if cell.get("superseded")}
