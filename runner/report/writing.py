"""Write the report and its exports into an output folder."""

import shlex
from os import PathLike
from pathlib import Path

from runner.analysis.blocks import read_blocks
from runner.paper import agreement
from runner.report import wording
from runner.report.exports.latex import latex_text
from runner.report.exports.spreadsheet import csv_text
from runner.report.figures.gallery import FILE_PATTERNS, Drawing, draw_all
from runner.report.findings import Findings, find
from runner.report.tables.contents import Contents, contents_of
from runner.report.tables.troubles import trouble_tables
from runner.report.templating import render
from runner.store.durable import explaining_write_errors, write_durably
from runner.store.reading import read_manifest

_FIGURES = "figures"


def write_report(folder: str | PathLike[str], focus: str | None = None) -> Path:
    """Rebuild every derived file from what is stored, and return the path of report.html."""
    folder = Path(folder)
    findings = find(read_blocks(folder))
    contents = contents_of(findings)
    drawings = draw_all(folder, findings)
    exports = {
        "tables.tex": latex_text(contents.for_print()),
        **{f"{name}.csv": csv_text(table) for name, table in findings.tables().items()},
        **{f"{_FIGURES}/{drawing.file_name}": drawing.svg for drawing in drawings},
    }
    page = _page(folder, findings, contents, drawings)
    for name, text in exports.items():
        write_durably(folder, name, text.encode())
    _remove_stale_figures(folder, drawings)
    return write_durably(folder, "report.html", page.encode())


def _page(folder: Path, findings: Findings, contents: Contents, drawings: list[Drawing]) -> str:
    manifest = read_manifest(folder)
    cells, compared = findings.summaries.values(), list(findings.agreements.values())
    return render(
        "report.html.jinja",
        name=folder.resolve().name,
        size=f"{wording.counted(sum(cell.runs for cell in cells), 'run')} in "
        f"{wording.counted(len(cells), 'cell')}, "
        f"{sum(cell.cpu_seconds for cell in cells):,.1f} s of CPU.",
        troubles=trouble_tables(folder, manifest, findings),
        planned=manifest["cells"],
        contents=contents,
        drawings=drawings,
        agreement=agreement.agreement_sentence(compared) if compared else "",
        agreement_rule=agreement.RULE,
        invocations=manifest["invocations"],
        shell_words=shlex.join,
    )


def _remove_stale_figures(folder: Path, drawings: list[Drawing]) -> None:
    current = {drawing.file_name for drawing in drawings}
    with explaining_write_errors(folder):
        for pattern in FILE_PATTERNS:
            for path in (folder / _FIGURES).glob(pattern):
                if path.name not in current:
                    path.unlink(missing_ok=True)
