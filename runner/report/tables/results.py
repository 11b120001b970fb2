"""The results of a block, with a row per instance and a group of columns per algorithm."""

from collections.abc import Callable, Iterator

from runner.analysis.blocks import Block, Row, grouped
from runner.analysis.sample import Sample
from runner.analysis.summary import Summary
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.best_values import BestValues
from runner.report.tables.table import (
    MOST_ROWS,
    Entry,
    Group,
    Table,
    blank,
    cut_short,
    plain,
    verdict_entry,
)
from runner.text import counted

_MOST_DETAILS = 8


def result_tables(findings: Findings, block: Block) -> Iterator[Table]:
    if rows := [row for row in block.rows if row.has_target]:
        yield _speed_table(findings, block, rows)
    if rows := [row for row in block.rows if not all(s.successes for s in row.samples.values())]:
        yield _objectives_table(findings, block, rows)
    if rows := [row for row in block.rows if _has_bound(row)]:
        yield _bounds_table(findings, block, rows)
    if findings.pairs(block):
        yield _verdicts_table(findings, block)
    names = {name for row in block.rows for s in row.samples.values() for name in s.details}
    for name in sorted(names)[:_MOST_DETAILS]:
        yield _details_table(findings, block, name)


def _has_bound(row: Row) -> bool:
    return any(sample.best_bound is not None for sample in row.samples.values())


def _speed_table(findings: Findings, block: Block, rows: list[Row]) -> Table:
    def figures(cell: Summary, shown: wording.Formatter) -> tuple[list[str], bool]:
        texts = [wording.out_of(cell.successes or 0, cell.runs, block.runs)]
        if block.cost == "seconds":
            texts += map(wording.significant, (cell.median_to_target, cell.par2))
        else:
            texts.append(wording.whole(cell.mean_evaluations))
        return texts, bool(cell.successes)

    content = f"how many of {counted(block.runs, 'run')} reached the optimum or proved one, and "
    if block.cost == "seconds":
        content += (
            "in how many CPU seconds. The median is infinite unless most runs did. PAR2 is the "
            "mean, with an unsolved run counted at twice the limit"
        )
        return _table(findings, block, rows, content, ["solved", "median", "PAR2"], figures)
    content += "their mean evaluations, unsolved runs included"
    return _table(findings, block, rows, content, ["solved", "evaluations"], figures)


def _objectives_table(findings: Findings, block: Block, rows: list[Row]) -> Table:
    def figures(cell: Summary, shown: wording.Formatter) -> tuple[list[str], bool]:
        feasible = wording.out_of(round(cell.feasible_rate * cell.runs), cell.runs, block.runs)
        objectives = map(shown, (cell.mean_objective, cell.best_objective))
        return [feasible, *objectives, wording.share(cell.mean_gap)], cell.feasible_rate > 0

    content = (
        f"where an algorithm solved no run, the feasible runs of {block.runs:,} and their "
        f"{wording.objective_and_direction(block)}. The gap is from their mean to the best "
        "value, known or found"
    )
    return _table(findings, block, rows, content, ["feasible", "mean", "best", "gap"], figures)


def _bounds_table(findings: Findings, block: Block, rows: list[Row]) -> Table:
    def figures(cell: Summary, shown: wording.Formatter) -> tuple[list[str], bool]:
        texts = [shown(cell.best_bound), wording.share(cell.proven_gap)]
        return texts, cell.best_bound is not None

    content = (
        f"the tightest bound that a run proved on the {block.cell.objective_name}, and the mean "
        "gap between a run's answer and its bound. A gap of 0% proves the answer optimal"
    )
    return _table(findings, block, rows, content, ["bound", "proven gap"], figures)


def _table(
    findings: Findings,
    block: Block,
    rows: list[Row],
    content: str,
    headings: list[str],
    figures: Callable[[Summary, wording.Formatter], tuple[list[str], bool]],
) -> Table:
    """`figures` gives a cell's entries, and whether it has found anything."""
    behind = findings.ranking_of(block).cells_behind()
    best = BestValues(rows[:MOST_ROWS])

    def entries(row: Row) -> Iterator[Entry]:
        shown = wording.objectives_of(row)
        yield from plain(row.label, f"{row.cell.n:,}", best.text(row, shown))
        for variant in block.variants:
            if sample := row.samples.get(variant):
                texts, found = figures(findings.summaries[sample.cell.cell_id], shown)
                style = "faint" if not found else "" if sample.cell.cell_id in behind else "best"
                yield from (Entry(text, style) for text in texts)
            else:
                yield from blank(len(headings))

    groups: list[Group] = [("", ["n", best.heading])]
    groups += [(variant.label, headings) for variant in block.variants]
    caption = f"{wording.description(block)}: {content}. Bold ranks first, perhaps by chance."
    lines = [list(entries(row)) for row in rows[:MOST_ROWS]]
    return Table(caption + best.note + cut_short(rows), ["instance"], groups, lines)


def _verdicts_table(findings: Findings, block: Block) -> Table:
    by_algorithm = grouped(findings.pairs(block), lambda pair: pair.algorithm.label)
    columns = [findings.comparisons[pair] for pairs in by_algorithm.values() for pair in pairs]
    rows = [
        plain(row.label)
        + [verdict_entry(c[row.label].verdict) if row.label in c else Entry("") for c in columns]
        for row in block.rows[:MOST_ROWS]
    ]
    return Table(
        f"{block.title}: the verdict on each instance.{cut_short(block.rows)}",
        ["instance"],
        [
            (f"{label} against", [p.baseline.label for p in own])
            for label, own in by_algorithm.items()
        ],
        rows,
    )


def _details_table(findings: Findings, block: Block, name: str) -> Table:
    def mean(sample: Sample | None) -> str:
        if sample is None:
            return ""
        return wording.objective(findings.summaries[sample.cell.cell_id].details.get(name), 4)

    rows = block.rows[:MOST_ROWS]
    return Table(
        f"{wording.description(block)}: mean {name}.{cut_short(block.rows)}",
        ["instance"],
        [("", [variant.label]) for variant in block.variants],
        [plain(row.label, *(mean(row.samples.get(v)) for v in block.variants)) for row in rows],
    )
