"""What a reader should know before trusting the results."""

from collections.abc import Iterator
from typing import Any

from runner.analysis.blocks import grouped
from runner.analysis.labels import qualified
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.table import Entry, Table, plain
from runner.store.manifest import Manifest
from runner.store.reading import read_errors
from runner.text import counted

_MOST_ROWS = 50
_LONGEST_CAUSE = 300
_CELL = ["problem", "instance", "algorithm"]


def trouble_tables(findings: Findings) -> list[Table]:
    """A table for each kind of trouble in the folder. Its caption tells the cure."""
    shown = {sample.cell.cell_id for sample in findings.stored} | findings.missing.keys()
    tables = [
        _beaten(findings),
        _failures([e for e in read_errors(findings.folder) if e["cell_id"] in shown]),
        _void(findings),
        *_missing(findings.missing, findings.manifest),
        _ended_early(findings),
        _left_out(findings.manifest),
    ]
    return [table for table in tables if table.rows]


def _failures(errors: list[dict[str, Any]]) -> Table:
    alike = grouped(errors, lambda error: (error["cell_id"], error["cause"][:_LONGEST_CAUSE]))
    rows = [
        plain(*(runs[0][key] for key in _CELL), cause, len(runs), runs[0]["seed"])
        for (_, cause), runs in alike.items()
    ]
    caption = (
        f"{counted(len(errors), 'run')} failed. The tracebacks are in errors/, and the "
        "sweep's command tries them again."
    )
    return _table(caption, [*_CELL, "cause"], ["runs", "first seed"], rows)


def _void(findings: Findings) -> Table:
    rows = [
        plain(s.cell.problem, s.cell.instance, s.cell.algorithm)
        + plain((void & ~s.refuted).sum(), s.refuted.sum(), s.seed[void][0])
        for s in findings.stored
        if (void := s.failed & ~s.crashed).any()
    ]
    caption = "Runs with no answer in time, or with a proof that is refuted."
    return _table(caption, _CELL, ["no answer", "refuted", "first seed"], rows)


def _missing(missing: dict[str, int], manifest: Manifest) -> Iterator[Table]:
    lacking = [cell for cell in manifest["cells"] if cell["cell_id"] in missing]
    for current, cells in grouped(lacking, lambda cell: cell["current"]).items():
        total = counted(sum(missing[cell["cell_id"]] for cell in cells), "run")
        sweep = "the latest sweep" if current else "an earlier sweep"
        rows = [
            plain(*(cell[key] for key in [*_CELL, "protocol"]), f"{missing[cell['cell_id']]:,}")
            for cell in cells
        ]
        caption = f"Missing: {total} of {sweep}. Its command, under Provenance, runs the rest."
        yield _table(caption, [*_CELL, "protocol"], ["missing"], rows)


def _beaten(findings: Findings) -> Table:
    rows = [
        plain(s.cell.problem, s.cell.instance, s.cell.algorithm, s.runs, s.seed[0])
        + plain(*map(wording.exact, (s.best_stated, s.by_objective().best_objective)))
        for s in findings.beating
    ]
    total = counted(sum(sample.runs for sample in findings.beating), "run")
    caption = f"{total} beat the stated optimum or best-known value."
    return _table(caption, _CELL, ["runs", "first seed", "stated", "found"], rows)


def _ended_early(findings: Findings) -> Table:
    cells = [cell for cell in findings.summaries.values() if cell.timed_out or cell.gave_up]
    rows = [
        plain(qualified(c.problem, c.setting), c.instance, c.algorithm, c.timed_out, c.gave_up)
        for c in cells
    ]
    sentences = []
    if total := sum(cell.timed_out for cell in cells):
        sentences.append(
            f"{counted(total, 'run')} ended at a time limit. Another machine would give "
            "other results."
        )
    if total := sum(cell.gave_up for cell in cells):
        sentences.append(f"{counted(total, 'run')} gave up before any limit.")
    return _table(" ".join(sentences), _CELL, ["out of time", "gave up"], rows)


def _left_out(manifest: Manifest) -> Table:
    reasons = manifest["invocations"][-1].get("left_out", {}) if manifest["invocations"] else {}
    caption = (
        f"The latest sweep left out {counted(len(reasons), 'instance')}. "
        "See: python -m runner instances list"
    )
    return _table(caption, ["instance", "reason"], [], [plain(*each) for each in reasons.items()])


def _table(caption: str, keys: list[str], headings: list[str], rows: list[list[Entry]]) -> Table:
    if len(rows) > _MOST_ROWS:
        caption += f" The first {_MOST_ROWS} of {len(rows):,} rows are listed."
    return Table(caption, keys, [("", headings)] if headings else [], rows[:_MOST_ROWS])
