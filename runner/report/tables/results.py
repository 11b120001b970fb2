"""The results of a block, with a row per instance and a group of columns per algorithm."""

from collections.abc import Callable, Iterator

from runner.analysis.blocks import Block, Row
from runner.analysis.comparison import Comparison
from runner.analysis.pairs import wraps
from runner.analysis.ranking import standing
from runner.analysis.sample import Sample
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.table import MOST_ROWS, Entry, Group, Table, blank, cut_short, plain

_MOST_DETAILS = 8


def result_tables(findings: Findings, block: Block) -> Iterator[Table]:
    if rows := [row for row in block.rows if row.has_target]:
        yield _evaluations_table(findings, block, rows)
    if rows := [row for row in block.rows if not row.reached]:
        yield _objectives_table(findings, block, rows)
    names = {name for row in block.rows for s in row.samples.values() for name in s.details}
    for name in sorted(names)[:_MOST_DETAILS]:
        yield _details_table(block, name)


def mark_entry(mark: str | None) -> Entry:
    return Entry(mark or "", {"+": "better", "-": "worse"}.get(mark or "", "faint"))


def _evaluations_table(findings: Findings, block: Block, rows: list[Row]) -> Table:
    def figures(sample: Sample) -> tuple[list[str], bool]:
        successes = wording.out_of(sample.successes, sample.runs, block.runs)
        return [successes, wording.whole(sample.mean_evaluations)], sample.successes > 0

    content = (
        f"successes of {wording.counted(block.runs, 'run')} (#ok) and mean evaluations, "
        "unsolved runs included"
    )
    return _table(findings, block, rows, content, ["#ok", "evals"], figures, lambda t: t.mark)


def _objectives_table(findings: Findings, block: Block, rows: list[Row]) -> Table:
    def figures(sample: Sample) -> tuple[list[str], bool]:
        feasible = wording.out_of(sample.feasible_runs, sample.runs, block.runs)
        objectives = map(wording.objective, (sample.mean_objective, sample.best_objective))
        return [feasible, *objectives], sample.feasible_runs > 0

    content = (
        f"where no run reached a target, the feasible runs of {block.runs:,} and their "
        f"{wording.objective_and_direction(block)}"
    )
    headings = ["feasible", "mean", "best"]
    return _table(findings, block, rows, content, headings, figures, lambda t: t.objective_mark)


def _table(
    findings: Findings,
    block: Block,
    rows: list[Row],
    content: str,
    headings: list[str],
    figures: Callable[[Sample], tuple[list[str], bool]],
    mark: Callable[[Comparison], str | None],
) -> Table:
    """`figures` gives a sample's entries, and whether it has found anything."""
    bases = [pair for pair in findings.pairs(block) if wraps(pair.algorithm, pair.baseline)]
    tests = {pair.algorithm: findings.comparisons[pair] for pair in bases}

    def entries(row: Row) -> Iterator[Entry]:
        yield from plain(row.label, f"{row.cell.n:,}", wording.objective(row.cell.optimum))
        best = min(map(standing, row.samples.values()))
        for variant in block.variants:
            if sample := row.samples.get(variant):
                texts, found = figures(sample)
                style = "faint" if not found else "best" if standing(sample) == best else ""
                yield from (Entry(text, style) for text in texts)
            else:
                yield from blank(len(headings))
            if variant in tests:
                test = tests[variant].get(row.label)
                yield mark_entry(mark(test) if test else None)

    groups: list[Group] = [("", ["n", "opt"])]
    groups += [(v.label, [*headings, "sg."] if v in tests else headings) for v in block.variants]
    caption = f"{wording.description(block)}: {content}. The best is bold."
    if bases:
        caption += " sg. tests a wrapper against its base search."
    lines = [list(entries(row)) for row in rows[:MOST_ROWS]]
    return Table(caption + cut_short(rows), ["instance"], groups, lines)


def _details_table(block: Block, name: str) -> Table:
    def mean(sample: Sample | None) -> str:
        return wording.objective(sample.details.get(name), digits=4) if sample else ""

    rows = block.rows[:MOST_ROWS]
    return Table(
        f"{wording.description(block)}: mean {name}.{cut_short(block.rows)}",
        ["instance"],
        [("", [variant.label]) for variant in block.variants],
        [plain(row.label, *(mean(row.samples.get(v)) for v in block.variants)) for row in rows],
    )
