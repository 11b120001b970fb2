"""What a reader should know before trusting the results."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from runner.analysis.blocks import grouped
from runner.analysis.labels import qualified
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.table import Entry, Table, plain
from runner.store.manifest import Manifest
from runner.store.reading import missing_runs, read_errors

_MOST_ROWS = 50
_LONGEST_CAUSE = 300
_CELL = ["problem", "instance", "algorithm"]


def trouble_tables(folder: Path, manifest: Manifest, findings: Findings) -> list[Table]:
    """Each caption tells the trouble and its cure."""
    tables = [
        _failures(read_errors(folder)),
        *_missing(missing_runs(folder), manifest),
        _beaten(findings),
        _timed_out(findings),
        _left_out(manifest),
    ]
    return [table for table in tables if table.rows]


def _failures(errors: list[dict[str, Any]]) -> Table:
    alike = grouped(errors, lambda error: (error["cell_id"], error["cause"][:_LONGEST_CAUSE]))
    rows = [
        plain(*(runs[0][key] for key in _CELL), cause, len(runs), runs[0]["seed"])
        for (_, cause), runs in alike.items()
    ]
    caption = (
        f"{wording.counted(len(errors), 'run')} failed. The tracebacks are in errors/, and the "
        "sweep's command tries them again."
    )
    return _table(caption, [*_CELL, "cause"], ["runs", "first seed"], rows)


def _missing(missing: dict[str, int], manifest: Manifest) -> Iterator[Table]:
    lacking = [cell for cell in manifest["cells"] if cell["cell_id"] in missing]
    for current, cells in grouped(lacking, lambda cell: cell["current"]).items():
        total = wording.counted(sum(missing[cell["cell_id"]] for cell in cells), "run")
        sweep = "the latest sweep" if current else "an earlier sweep"
        rows = [
            plain(*(cell[key] for key in [*_CELL, "protocol"]), f"{missing[cell['cell_id']]:,}")
            for cell in cells
        ]
        caption = f"Missing: {total} of {sweep}. Its command, under Provenance, runs the rest."
        yield _table(caption, [*_CELL, "protocol"], ["missing"], rows)


def _beaten(findings: Findings) -> Table:
    cells = [cell for cell in findings.summaries.values() if cell.beat_optimum]
    rows = [
        plain(qualified(cell.problem, cell.setting), cell.instance, cell.algorithm)
        + plain(cell.beat_optimum, *map(wording.objective, (cell.optimum, cell.best_objective)))
        for cell in cells
    ]
    total = wording.counted(sum(cell.beat_optimum for cell in cells), "run")
    caption = f"{total} beat the stated optimum. Check that it is right for the instance."
    return _table(caption, _CELL, ["runs", "stated", "found"], rows)


def _timed_out(findings: Findings) -> Table:
    cells = [cell for cell in findings.summaries.values() if cell.timed_out]
    rows = [
        plain(qualified(cell.problem, cell.setting), cell.instance, cell.algorithm, cell.timed_out)
        for cell in cells
    ]
    total = wording.counted(sum(cell.timed_out for cell in cells), "run")
    caption = f"{total} ended at the time limit. Another machine would give other results."
    return _table(caption, _CELL, ["runs"], rows)


def _left_out(manifest: Manifest) -> Table:
    reasons = manifest["invocations"][-1].get("left_out", {}) if manifest["invocations"] else {}
    caption = (
        f"The latest sweep left out {wording.counted(len(reasons), 'instance')}. "
        "See: python -m runner instances list"
    )
    return _table(caption, ["instance", "reason"], [], [plain(*each) for each in reasons.items()])


def _table(caption: str, keys: list[str], headings: list[str], rows: list[list[Entry]]) -> Table:
    if len(rows) > _MOST_ROWS:
        caption += f" The first {_MOST_ROWS} of {len(rows):,} rows are listed."
    return Table(caption, keys, [("", headings)] if headings else [], rows[:_MOST_ROWS])
