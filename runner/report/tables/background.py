"""The long tables behind the results: intervals, counters, p-values, and exactly what was run."""

from runner.analysis.blocks import Block
from runner.analysis.pairs import Pair
from runner.analysis.statistics.significance import FAMILY_LEVEL
from runner.analysis.summary import Summary
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.table import MOST_ROWS, Entry, Table, cut_short, plain, verdict_entry


def cells_table(findings: Findings, block: Block) -> Table:
    cells = [findings.summaries[s.cell.cell_id] for row in block.rows for s in row.samples.values()]
    return Table(
        "Intervals and counters of each algorithm on each instance. The expected running time is "
        f"the cost of all runs per success.{cut_short(cells)}",
        ["instance", "algorithm"],
        [
            ("", ["runs"]),
            ("success", ["rate", "95% interval"]),
            ("expected running time", [block.cost, "95% interval"]),
            ("mean per run", ["restarts", "eliminations", "operators reversed"]),
        ],
        [_cell_entries(cell) for cell in cells[:MOST_ROWS]],
    )


def tests_table(findings: Findings, pair: Pair) -> Table:
    tests = list(findings.comparisons[pair].values())
    rows = [
        [
            Entry(test.instance),
            verdict_entry(test.verdict),
            *plain(f"{test.pairs:,}", wording.percent(test.win_chance)),
            *plain(*map(wording.probability, (test.verdict_p, test.verdict_p_holm))),
            Entry(wording.significant(test.typical_speedup)),
            Entry(wording.interval(test.typical_low, test.typical_high)),
            Entry(wording.whole(test.seeds_needed and wording.rounded_up(test.seeds_needed))),
        ]
        for test in tests[:MOST_ROWS]
    ]
    return Table(
        f"The tests of {pair.label}: Mann and Whitney's, with Holm's correction for every "
        f"comparison in this report. A verdict needs a corrected p below {FAMILY_LEVEL}."
        f"{cut_short(tests)}",
        ["instance"],
        [
            ("", ["verdict", "seeds", "runs won"]),
            ("p", ["alone", "corrected"]),
            ("typical speed-up", ["ratio", "95% interval"]),
            ("", ["seeds to settle it"]),
        ],
        rows,
    )


def parameters_table(blocks: list[Block]) -> Table:
    rows = dict.fromkeys(
        (block.title, variant.label, sample.cell.params, sample.cell.algorithm_revision)
        for block in blocks
        for row in block.rows
        for variant, sample in row.samples.items()
    )
    keys = ["problem", "algorithm", "parameters", "revision"]
    return Table("The parameters of each algorithm.", keys, [], [plain(*row) for row in rows])


def instances_table(blocks: list[Block]) -> Table:
    rows = [
        plain(
            block.title,
            block.cell.problem_params,
            block.cell.problem_revision,
            row.label,
            row.cell.instance_hash,
        )
        for block in blocks
        for row in block.rows[:MOST_ROWS]
    ]
    keys = ["problem", "parameters", "revision", "instance", "SHA-256 of its content"]
    return Table("The content of each instance in the tables.", keys, [], rows)


def _cell_entries(cell: Summary) -> list[Entry]:
    rate = None if cell.successes is None else cell.successes / cell.runs
    counters = cell.mean_restarts, cell.mean_eliminations, cell.mean_operators_reversed
    return plain(
        cell.instance,
        cell.algorithm,
        f"{cell.runs:,}",
        wording.percent(rate),
        wording.interval(cell.success_low, cell.success_high, wording.percent),
        wording.spent(cell.ert, cell.cost),
        wording.interval(cell.ert_low, cell.ert_high, lambda ert: wording.spent(ert, cell.cost)),
        *(f"{counter:,.1f}" for counter in counters),
    )
