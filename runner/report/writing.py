"""Write the report and its exports into an output folder."""

import hashlib
import json
import math
import shlex
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from os import PathLike
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from runner.analysis.sample import Cost
from runner.analysis.view import write_view
from runner.paper import agreement
from runner.report import answer
from runner.report.exports.latex import latex_text
from runner.report.exports.spreadsheet import csv_text
from runner.report.figures.gallery import STEMS, Drawing, draw_all
from runner.report.findings import Findings
from runner.report.tables.contents import Contents, contents_of
from runner.report.tables.troubles import trouble_tables
from runner.source_files import hash_of_files
from runner.store.durable import explaining_write_errors, write_durably
from runner.text import counted, printable

MAIN_TABLE = "main_table.tex"
_PAGE, _FIGURES = "report.html", "figures"
_SOURCES, _SOURCE_KINDS = ("analysis", "paper", "report"), (".py", ".jinja", ".csv", ".css")


def write_report(
    folder: str | PathLike[str],
    focus: str | None = None,
    cost: Cost | None = None,
    pdf: bool = False,
) -> Path:
    """Rebuild every derived file from what is stored, and return the path of report.html."""
    return write_findings(Findings(folder, focus=focus, cost=cost), pdf)


def write_findings(findings: Findings, pdf: bool = False) -> Path:
    """Write the report, and have the folder remember its view."""
    folder, contents = findings.folder, contents_of(findings)
    write_view(folder, findings.view)
    # PDFs of an earlier report may be part of a paper, so they are neither deleted nor left stale.
    formats = ["svg", "pdf"] if pdf or _figure_files(folder, "pdf") else ["svg"]
    drawings = draw_all(findings, formats)
    figures = {f"{d.stem}.{kind}": data for d in drawings for kind, data in d.files.items()}
    exports = {
        "tables.tex": latex_text(contents.for_print()).encode(),
        MAIN_TABLE: latex_text(contents.designed, label="main").encode(),
        **{f"{name}.csv": csv_text(table).encode() for name, table in findings.tables()},
        **{f"{_FIGURES}/{name}": data for name, data in figures.items()},
    }
    page = _page(findings, contents, drawings)
    for name, data in exports.items():
        write_durably(folder, name, data)
    with explaining_write_errors(folder):
        for path in (path for kind in formats for path in _figure_files(folder, kind)):
            if path.name not in figures:
                path.unlink(missing_ok=True)
    return write_durably(folder, _PAGE, page.encode())


def current_report(findings: Findings) -> Path | None:
    """The folder's report, if this code made it from the same runs under the same view."""
    path = findings.folder / _PAGE
    with suppress(OSError), path.open("rb") as page:
        if _stamp(findings).encode() in page.read(1000):
            return path
    return None


def _stamp(findings: Findings) -> str:
    package = Path(__file__).parents[1]
    sources = (path for name in _SOURCES for path in (package / name).rglob("*.*"))
    code = hash_of_files(sorted(path for path in sources if path.suffix in _SOURCE_KINDS))
    cells = sorted(
        (each.cell.cell_id, each.runs, int(each.failed.sum()), math.fsum(each.cpu_seconds))
        for each in findings.everything
    )
    name, planned = findings.folder.resolve().name, findings.manifest["cells"]
    shown = json.dumps([code, name, asdict(findings.view), planned, cells], sort_keys=True)
    return hashlib.sha256(shown.encode()).hexdigest()


def _page(findings: Findings, contents: Contents, drawings: list[Drawing]) -> str:
    manifest, cells = findings.manifest, findings.stored
    compared = list(findings.agreements.values())
    return _template().render(
        stamp=_stamp(findings),
        name=findings.folder.resolve().name,
        size=f"{counted(sum(cell.runs for cell in cells), 'run')} in "
        f"{counted(len(cells), 'cell')} (an algorithm on an instance), "
        f"{sum(cell.cpu_seconds.sum() for cell in cells):,.1f} s of CPU.",
        alarms=list(answer.alarms(findings)),
        answer=list(answer.paragraphs(findings)),
        timed=any(block.cost == "seconds" for block in findings.blocks),
        troubles=trouble_tables(findings),
        planned=manifest["cells"],
        contents=contents,
        designed=contents.designed if findings.view.is_designed else [],
        drawings=drawings,
        agreement=agreement.agreement_sentence(compared) if compared else "",
        agreement_rule=agreement.RULE,
        invocations=manifest["invocations"],
        shell_words=shlex.join,
    )


@cache
def _template() -> Template:
    """The page's template. It escapes every value, so users' names stay text."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # XML has no way to write control characters. Markup, a subclass, passes as it is.
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    return environment.get_template("report.html.jinja")


def _figure_files(folder: Path, kind: str) -> list[Path]:
    """The figures that a report wrote, and none of the user's."""
    return [path for stem in STEMS for path in (folder / _FIGURES).glob(f"{stem}.{kind}")]
