"""From all stored and failed runs to those that a comparison counts, and how it counts them."""

from typing import Any, NamedTuple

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

    def to_arrow(self) -> pa.Table:
        return self.runs


def shown(
    samples: list[Sample], view: View, manifest: Manifest | None, traces: Traces
) -> list[Sample]:
    """The samples of the view. An answer that it leaves out still refutes, and a proof holds."""
    judged = aimed_at_proofs(retargeted(cross_examined(samples, view.optima), view, traces))
    chosen = [sample for sample in judged if view.shows(sample.cell)]
    old = set() if view.all_revisions else superseded_cells(manifest)
    mended = {sample.cell.algorithm for sample in chosen if sample.cell.cell_id not in old}
    return [s for s in chosen if s.cell.cell_id not in old or s.cell.algorithm not in mended]


def superseded_cells(manifest: Manifest | None) -> set[str]:
    cells = manifest["cells"] if manifest else ()
    return {cell["cell_id"] for cell in cells if cell.get("superseded")}
