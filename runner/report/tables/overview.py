"""The tables that span instances: wins, rankings and their tests, speed-ups and gaps."""

from collections.abc import Callable
from statistics import fmean

from runner.analysis.blocks import Block
from runner.analysis.labels import qualified
from runner.analysis.ranking import Ranking
from runner.analysis.statistics.significance import FAMILY_LEVEL
from runner.analysis.summary import Summary
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.table import (
    MOST_ROWS,
    Entry,
    Group,
    Table,
    cut_short,
    plain,
    verdict_entry,
)
from runner.text import counted


def wins_table(findings: Findings, block: Block) -> Table:
    pairs, entries = findings.pairs(block), {}
    for pair in pairs:
        wins = findings.wins[pair]
        entries[pair.algorithm, pair.baseline] = _wins(wins.better, wins.undecided, wins.worse)
        entries[pair.baseline, pair.algorithm] = _wins(wins.worse, wins.undecided, wins.better)
    every_pair = len(entries) == len(block.variants) * (len(block.variants) - 1) > 2
    rows = [v for v in block.variants if every_pair or any(v == p.algorithm for p in pairs)]
    columns = [v for v in block.variants if any((row, v) in entries for row in rows)]
    return Table(
        f"{block.title}: instances won / undecided / lost by the row's algorithm "
        "against the column's.",
        [""],
        [("", [variant.label]) for variant in columns],
        [plain(row.label) + [entries.get((row, v), Entry("")) for v in columns] for row in rows],
    )


def ranking_table(findings: Findings, ranking: Ranking) -> Table:
    first = ranking.ranks[0]
    caption = f"{ranking.title}: the ranking by {first.cost}."
    if first.friedman_p is not None:
        caption += (
            " Friedman's test that all are alike, on "
            f"{counted(first.friedman_instances, 'instance')} "
            f"and uncorrected: p{wording.probability(first.friedman_p, '=')}."
        )
    cells = [
        findings.summaries[sample.cell.cell_id]
        for block in ranking.blocks
        for row in block.rows
        for sample in row.samples.values()
    ]
    totals = {
        r.algorithm: _totals([c for c in cells if c.algorithm == r.algorithm])
        for r in ranking.ranks
    }
    headings = [k for k in totals[first.algorithm] if any(own[k] for own in totals.values())]
    rows = [
        [
            Entry(rank.algorithm, "best" if rank.mean_rank == first.mean_rank else ""),
            *plain(
                f"{rank.mean_rank:.2f}",
                wording.interval(rank.rank_low, rank.rank_high, "{:.1f}".format),
            ),
            Entry(f"{rank.firsts:,} of {rank.instances:,}"),
            *plain(*(totals[rank.algorithm][heading] or wording.NOTHING for heading in headings)),
        ]
        for rank in ranking.ranks
    ]
    groups: list[Group] = [("", ["mean rank", "95% interval", "first or tied on", *headings])]
    return Table(caption, ["algorithm"], groups, rows if ranking.tests else [])


def rank_tests_table(findings: Findings) -> Table:
    tests = [test for ranking in findings.rankings for test in ranking.tests]
    rows = [
        [
            *plain(qualified(test.problem, test.setting), test.algorithm, test.baseline),
            verdict_entry(test.verdict),
            *plain(test.instances, test.ahead, test.behind, wording.percent(test.win_chance)),
            *plain(*map(wording.probability, (test.p, test.p_holm))),
        ]
        for test in tests[:MOST_ROWS]
    ]
    return Table(
        "The test of each pair across instances: Wilcoxon's signed-rank test, with Holm's "
        f"correction. A verdict needs a corrected p below {FAMILY_LEVEL}."
        f"{cut_short(tests)}",
        ["problem", "algorithm", "against"],
        [
            ("", ["verdict"]),
            ("instances", ["shared", "ahead", "behind"]),
            ("", ["runs won"]),
            ("p", ["alone", "corrected"]),
        ],
        rows,
    )


def speedups_table(findings: Findings) -> Table:
    speedups = list(findings.speedups.items())
    rows = [
        plain(
            *(pair.block.title, each.algorithm, each.baseline, each.cost),
            wording.significant(each.typical_speedup),
            wording.interval(each.typical_low, each.typical_high),
            wording.bounded(each.speedup, each.bound),
            wording.interval(each.instances_low, each.instances_high),
            f"{each.instances - each.never_solved:,} of {each.instances:,}",
        )
        for pair, each in speedups[:MOST_ROWS]
    ]
    return Table(
        "Speed-ups, as geometric means over the instances that either side solves. The typical one "
        "compares geometric means of the runs' costs, and its interval is for other seeds. The "
        "other compares plain means, and its interval is for other instances. Unsolved runs make "
        "that a bound (\N{GREATER-THAN OR EQUAL TO}, \N{LESS-THAN OR EQUAL TO}), or rough (~) if "
        f"both sides have some.{cut_short(speedups)}",
        ["problem", "algorithm", "against", "cost"],
        [
            ("typical speed-up", ["ratio", "95% interval"]),
            ("speed-up of the mean", ["ratio", "95% interval"]),
            ("", ["instances"]),
        ],
        rows,
    )


def _wins(won: int, undecided: int, lost: int) -> Entry:
    style = "better" if won > lost else "worse" if lost > won else ""
    return Entry(f"{won:,} / {undecided:,} / {lost:,}", style)


def _totals(cells: list[Summary]) -> dict[str, str]:
    """Means over the instances that have each figure."""

    def mean(values: list[float | None], text: Callable[[float], str]) -> str:
        known = [value for value in values if value is not None]
        some = f" (on {len(known):,})" if len(known) < len(values) else ""
        return text(fmean(known)) + some if known else ""

    rates = [None if cell.successes is None else cell.successes / cell.runs for cell in cells]
    timed = all(cell.cost == "seconds" for cell in cells)
    return {
        "runs solved": mean(rates, wording.percent),
        "PAR2, seconds": mean([cell.par2 for cell in cells if timed], wording.significant),
        "gap to the best": mean([cell.mean_gap for cell in cells], wording.share),
        "proven gap": mean([cell.proven_gap for cell in cells], wording.share),
    }
