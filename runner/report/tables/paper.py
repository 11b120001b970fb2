"""Our figures beside the paper's."""

from collections.abc import Iterator

from runner.analysis.blocks import Block, Row, Variant
from runner.analysis.labels import qualified
from runner.analysis.pairs import wraps
from runner.paper.agreement import Agreement
from runner.paper.published import RUNS
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.table import Entry, Table, blank, plain


def differing_table(findings: Findings) -> Table:
    rows = [
        plain(
            qualified(cell.problem, cell.setting),
            cell.instance,
            cell.algorithm,
            *_ours(cell),
            *_theirs(cell),
            wording.significant(cell.mean_evaluations / cell.published_mean_evaluations),
        )
        for cell in findings.agreements.values()
        if not cell.agrees
    ]
    headings = ["solved", "evals"]
    return Table(
        "The cells that differ from the paper.",
        ["problem", "instance", "algorithm"],
        [("here", headings), ("paper", headings), ("", ["ratio"])],
        rows,
    )


def paper_table(findings: Findings, block: Block) -> Table:
    cells = {
        (row, variant): cell
        for row in block.rows
        for variant, sample in row.samples.items()
        if (cell := findings.agreements.get(sample.cell.cell_id))
    }
    variants = [v for v in block.variants if any(variant == v for _, variant in cells)]
    marks = {
        (instance, pair.algorithm): test.mark
        for pair in findings.pairs(block)
        if wraps(pair.algorithm, pair.baseline)
        for instance, test in findings.comparisons[pair].items()
    }

    def lines(row: Row) -> Iterator[list[Entry]]:
        ours, theirs = plain(row.label, "here"), [Entry(""), Entry("paper", "faint")]
        for variant in variants:
            columns = len(_headings(variant))
            if cell := cells.get((row, variant)):
                ours += _our_entries(cell, marks.get((row.label, variant)))[:columns]
                published = [*_theirs(cell), cell.published_mark or ""]
                theirs += [Entry(text, "faint") for text in published[:columns]]
            else:
                ours += blank(columns)
                theirs += blank(columns)
        yield from (ours, theirs)

    return Table(
        f"{block.title} beside the paper. \N{NOT EQUAL TO} marks a cell that differs. sg. is "
        "the paper's uncorrected test of COMPSET against its base search: + better, - worse, "
        "? undecided, n/a too many unsolved runs to tell.",
        ["instance", ""],
        [(variant.label, _headings(variant)) for variant in variants],
        [line for row in dict.fromkeys(row for row, _ in cells) for line in lines(row)],
    )


def _headings(variant: Variant) -> list[str]:
    return ["solved", "evals", "sg."] if variant.base_algorithm else ["solved", "evals"]


def _our_entries(cell: Agreement, mark: str | None) -> list[Entry]:
    successes, evaluations = _ours(cell)
    if cell.agrees:
        return plain(successes, evaluations, mark or "")
    flagged = f"\N{NOT EQUAL TO} {successes}"
    return [Entry(flagged, "differs"), Entry(evaluations, "differs"), Entry(mark or "")]


def _ours(cell: Agreement) -> tuple[str, str]:
    return wording.out_of(cell.successes, cell.runs, RUNS), wording.whole(cell.mean_evaluations)


def _theirs(cell: Agreement) -> tuple[str, str]:
    return str(cell.published_successes), wording.whole(cell.published_mean_evaluations)
