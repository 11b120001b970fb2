"""`runner.Results`: a folder's runs, with their summary, comparisons and plots."""

import copy
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack, get_args

import pyarrow as pa
import pyarrow.compute as pc

from problems.data.plain_value import plain_value
from problems.errors import InputError
from runner.analysis import api
from runner.analysis.counting import Viewed
from runner.analysis.pairs import focus_among
from runner.analysis.view import ViewKeys, planned_cells, read_view
from runner.request import values
from runner.store.failed_rows import noted_failures, noting_failures
from runner.store.reading import load, read_manifest

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Plot = Literal[
    "run_lengths",
    "cactus",
    "performance_profile",
    "anytime",
    "convergence",
    "critical_difference",
    "speedups",
    "scatter",
]


class Results:
    """The runs that an output folder holds now. Every table is an Arrow table.

        results = runner.Results("outputs/sat")
        results.summary().to_pandas()
        results.where(instance="uf50-011").plot("convergence")

    Tables and plots follow the view that the folder remembers, changed by the keywords: `focus`
    is the algorithm to test against every other, `cost` what speed is measured in, and the rest
    filter, rename, order and set targets, as docs/revising.md describes. `runs` is all that is
    stored.
    """

    def __init__(self, folder: str | PathLike[str], **view: Unpack[ViewKeys]) -> None:
        values.path("The folder", folder)
        self.folder = Path(folder).expanduser().absolute()
        self.runs: pa.Table = load(self.folder)
        self._whole: pa.Table | None = None
        self._manifest, self._keys = read_manifest(self.folder), view
        self._view = read_view(self.folder).changed(self._manifest, view)
        self.focus, self.cost = self._view.focus, self._view.cost

    @property
    def _viewed(self) -> Viewed:
        return Viewed(self.runs, self._view, self._manifest, self._whole)

    def __repr__(self) -> str:
        return f"<Results: {len(self.runs):,} runs in {self.folder}>"

    def where(self, **columns: Any) -> Self:
        """The runs that have this value, or one of these values, in each of these columns."""
        known = [field.name for field in self.runs.schema if not pa.types.is_list(field.type)]
        tables = self.runs, noted_failures(self.runs)
        for name, wanted in columns.items():
            if name not in known:
                raise InputError.unknown("column", name, known)
            is_kept = self._test(name, wanted, tables)
            tables = tables[0].filter(is_kept), tables[1].filter(is_kept)
        narrowed = copy.copy(self)
        narrowed._whole = self.runs if self._whole is None else self._whole
        narrowed.runs = noting_failures(*tables)
        return narrowed

    def _test(self, name: str, wanted: Any, tables: Sequence[pa.Table]) -> pc.Expression:
        """Whether a row has one of the values. A name may be one that the view has given."""
        kind, listed = self.runs[name].type, list(map(plain_value, values.elements(name, wanted)))
        held = [value for table in tables for value in pc.unique(table[name]).to_pylist()]
        cells = planned_cells(self._manifest) if name in ("algorithm", "instance") else []
        names = {cell.cell_id: self._view.name(cell, name) for cell in cells}
        if pa.types.is_string(kind):  # A name that no run has is a slip.
            known = {*held, *(names.values() if self._view.rename else ())}
            for absent in (value for value in listed if value not in known):
                raise InputError.unknown(name, str(absent), filter(None, known))
        elif any(isinstance(value, str) for value in listed):
            raise InputError(f"The column {name} holds {kind}, and no text.")
        kept = pa.array([value for value in held if value in listed], kind)
        renamed = pa.array([key for key in names if names[key] in listed], pa.string())
        return pc.field(name).isin(kept) | pc.field("cell_id").isin(renamed)

    def summary(self) -> pa.Table:
        """A row per cell: successes, cost, expected running time, objectives and gaps."""
        return api.summarise(self._viewed, cost=self.cost)

    def compare(self, algorithm: str | None = None, baseline: str | None = None) -> pa.Table:
        """A row per instance and pair of algorithms: the verdict, and the speed-up."""
        return api.compare(self._viewed, **self._pairs(algorithm, baseline), cost=self.cost)

    def wins(self, algorithm: str | None = None, baseline: str | None = None) -> pa.Table:
        """A row per problem and pair: on how many instances each verdict was given."""
        return api.wins(self._viewed, **self._pairs(algorithm, baseline), cost=self.cost)

    def speedups(self, algorithm: str | None = None, baseline: str | None = None) -> pa.Table:
        """A row per problem and pair: the geometric mean of the speed-ups, with intervals."""
        return api.speedups(self._viewed, **self._pairs(algorithm, baseline), cost=self.cost)

    def rank(self) -> pa.Table:
        """A row per problem and algorithm, and overall: the mean rank, and Friedman's test."""
        return api.rank(self._viewed, cost=self.cost)

    def table(self, **design: Unpack[ViewKeys]) -> str:
        """The paper's table as LaTeX. `columns`, `groups`, `totals` and other keys design it."""
        from runner.report.exports.latex import latex_text
        from runner.report.tables.designed import designed_table

        view = self._view.changed(self._manifest, design)
        blocks = api.blocks_of(self._viewed._replace(view=view), view.cost)
        return latex_text((designed_table(block, view) for block in blocks), label="main")

    def plot(
        self,
        kind: Plot = "run_lengths",
        algorithm: str | None = None,
        baseline: str | None = None,
        *,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draw one of the report's figures. `speedups` may name a pair, and `scatter` must."""
        from runner.report import figures

        if kind not in get_args(Plot):
            raise InputError.unknown("plot", str(kind), get_args(Plot))
        if kind == "speedups":
            return figures.speedups(
                self._viewed, **self._pairs(algorithm, baseline), ax=ax, cost=self.cost
            )
        pair = [name for name in (algorithm, baseline) if name is not None]
        if len(pair) != (2 if kind == "scatter" else 0):
            raise InputError("Name an algorithm and a baseline for scatter, and for no other plot.")
        drawn: Axes = getattr(figures, kind)(self._viewed, *pair, ax=ax, cost=self.cost)
        return drawn

    def report(self, *, pdf: bool = False, **view: Unpack[ViewKeys]) -> Path:
        """Write the report, and return the path of its page. The folder remembers the view."""
        from runner.report.findings import Findings
        from runner.report.writing import write_findings

        own: Any = self._keys | {"cost": self.cost, "focus": self._chosen_focus()}
        return write_findings(
            Findings(self.folder, **(view if view.get("reset") else own | view)), pdf
        )

    def pack(self, to: str | PathLike[str] | None = None, *, instances: bool = True) -> Path:
        """Put the whole folder and your files behind it into one archive, and return its path."""
        from runner.packing.archive import pack

        return pack(self.folder, None if to is None else Path(to), instances)

    def _chosen_focus(self) -> str | None:
        """The focus, unless it is only remembered: that one may have been filtered out."""
        is_remembered = not self._keys.get("focus") and self.focus == self._view.focus
        return None if is_remembered else self.focus

    def _pairs(self, algorithm: str | None, baseline: str | None) -> dict[str, Any]:
        if (algorithm is None) != (baseline is None):
            raise InputError("Name both an algorithm and a baseline, or neither.")
        focus = self._chosen_focus() if algorithm is None else None
        if self.focus and not (focus or algorithm):
            focus = focus_among(api.blocks_of(self._viewed, every_run=True), self.focus)
        return {"algorithm": algorithm, "baseline": baseline, "focus": focus}
