"""The long tables behind a block's results: intervals, counters and p-values."""

from runner.analysis.blocks import Block
from runner.analysis.comparison import Comparison
from runner.analysis.pairs import Pair
from runner.analysis.summary import Summary
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.results import mark_entry
from runner.report.tables.table import MOST_ROWS, Entry, Group, Table, blank, cut_short, plain


def cells_table(findings: Findings, block: Block) -> Table:
    cells = [findings.summaries[s.cell.cell_id] for row in block.rows for s in row.samples.values()]
    return Table(
        f"Intervals and counters of each cell.{cut_short(cells)}",
        ["instance", "algorithm"],
        [
            ("", ["runs"]),
            ("success", ["rate", "95% interval"]),
            ("expected running time", ["evals", "95% interval"]),
            ("mean per run", ["restarts", "eliminations", "operators reversed"]),
        ],
        [_cell_entries(cell) for cell in cells[:MOST_ROWS]],
    )


def tests_table(findings: Findings, pair: Pair) -> Table:
    tests = list(findings.comparisons[pair].values())
    timed = any(test.mark for test in tests)
    speed: list[Group] = [
        ("speed-up", ["ratio", "95% interval"]),
        ("censored signed-rank", ["sg.", "p", "Holm"]),
        ("log-rank", ["z", "p", "Holm"]),
    ]
    rows = [
        plain(test.instance, f"{test.pairs:,}")
        + (_speed_entries(test) if timed else [])
        + _test_entries(
            test.objective_mark,
            min(test.objective_p_better, test.objective_p_worse),
            test.objective_p_holm,
        )
        for test in tests[:MOST_ROWS]
    ]
    return Table(
        f"Tests of {pair.label}. A signed-rank p is the smaller one-sided p. The log-rank p is "
        f"two-sided, as are Holm's, which correct for all instances.{cut_short(tests)}",
        ["instance"],
        [("", ["pairs"]), *(speed if timed else []), ("objective", ["sg.", "p", "Holm"])],
        rows,
    )


def _cell_entries(cell: Summary) -> list[Entry]:
    rate = None if cell.successes is None else cell.successes / cell.runs
    counters = cell.mean_restarts, cell.mean_eliminations, cell.mean_operators_reversed
    return plain(
        cell.instance,
        cell.algorithm,
        f"{cell.runs:,}",
        wording.percent(rate),
        wording.interval(cell.success_low, cell.success_high, wording.percent),
        wording.whole(cell.ert),
        wording.interval(cell.ert_low, cell.ert_high, wording.whole),
        *(f"{counter:,.1f}" for counter in counters),
    )


def _speed_entries(test: Comparison) -> list[Entry]:
    if test.p_better is None or test.p_worse is None:
        return blank(8)
    return [
        Entry(wording.bounded(test.speedup, test.speedup_bound)),
        Entry(wording.interval(test.speedup_low, test.speedup_high)),
        *_test_entries(test.mark, min(test.p_better, test.p_worse), test.p_holm),
        Entry(f"{test.log_rank_z:.1f}"),
        *plain(*map(wording.probability, (test.log_rank_p, test.log_rank_p_holm))),
    ]


def _test_entries(mark: str | None, p: float, corrected: float | None) -> list[Entry]:
    return [mark_entry(mark), *plain(wording.probability(p), wording.probability(corrected))]
