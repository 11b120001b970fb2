"""The tables that span problems: who wins, the rankings and the speed-ups."""

from collections import Counter
from collections.abc import Iterator

from runner.analysis.blocks import grouped
from runner.analysis.labels import qualified
from runner.analysis.ranking import Rank
from runner.report import wording
from runner.report.findings import Findings
from runner.report.tables.table import Entry, Table, plain
from runner.report.wording import VERDICTS


def winners_table(findings: Findings) -> Table:
    rankings = grouped(findings.ranks, lambda rank: (rank.problem, rank.setting, rank.protocol))
    rows = []
    for (problem, setting, _), ranks in rankings.items():
        leaders = [rank for rank in ranks if rank.mean_rank == ranks[0].mean_rank]
        if len(ranks) > 1:
            rows.append(
                plain(
                    qualified(problem, setting),
                    ", ".join(rank.algorithm for rank in leaders),
                    f"{ranks[0].mean_rank:.2f} of {len(ranks)}",
                    f"{ranks[0].firsts:,} of {ranks[0].instances:,}",
                )
            )
    caption = "The algorithm with the best mean rank across instances."
    return Table(caption, ["problem", "leader"], [("", ["mean rank", "first or tied on"])], rows)


def verdicts_table(findings: Findings) -> Table:
    rows = []
    for pair, tests in findings.comparisons.items():
        marks = Counter(
            tests[row.label].mark if row.reached else tests[row.label].objective_mark
            for row in (match.row for match in pair.matches)
        )
        counts = [Entry(f"{marks[mark]:,}", "" if marks[mark] else "faint") for mark in VERDICTS]
        rows.append(plain(pair.block.title, pair.algorithm.label, pair.baseline.label) + counts)
    return Table(
        "Instances by the verdict of the paired test, uncorrected: on evaluations, or on the "
        "objective where no run reached a target.",
        ["problem", "algorithm", "against"],
        [("", [f"{verdict} ({mark})" for mark, verdict in VERDICTS.items()])],
        rows,
    )


def ranking_tables(findings: Findings) -> Iterator[Table]:
    by_study = grouped(findings.ranks, lambda rank: (rank.protocol, rank.setting))
    for (protocol, setting), ranks in by_study.items():
        problems = grouped(ranks, lambda rank: rank.problem)
        algorithms = dict.fromkeys(rank.algorithm for rank in ranks)
        if len(algorithms) > 1:
            columns = [_rank_entries(of_problem) for of_problem in problems.values()]
            yield Table(
                f"{qualified('Mean rank', setting)} under the {protocol} protocol: 1 is best. "
                "In brackets, the number of instances.",
                ["algorithm"],
                [("", [f"{problem} ({of[0].instances:,})"]) for problem, of in problems.items()],
                [plain(a) + [column.get(a, Entry("")) for column in columns] for a in algorithms],
            )


def speedups_table(findings: Findings) -> Table:
    rows = [
        plain(
            pair.block.title,
            each.algorithm,
            each.baseline,
            wording.bounded(each.speedup, each.bound),
            wording.interval(each.low, each.high),
            wording.interval(each.instances_low, each.instances_high),
            wording.significant(each.exact_speedup),
            *(each.exact, each.lower_bounds, each.upper_bounds, each.unknown, each.never_solved),
        )
        for pair, each in findings.speedups.items()
    ]
    return Table(
        "Speed-up: the baseline's mean evaluations over the algorithm's, as a geometric mean of "
        "all instances, with 95% bootstrap intervals. An instance's ratio is a lower bound if only "
        "the baseline has unsolved runs, an upper bound if only the algorithm has, and unknown "
        "(~) if both have. Unsolved counts the unknown ones without any success.",
        ["problem", "algorithm", "against"],
        [
            ("", ["speed-up"]),
            ("resampling", ["seeds", "instances"]),
            ("", ["exact only"]),
            ("instances", ["exact", "lower", "upper", "unknown", "unsolved"]),
        ],
        rows,
    )


def _rank_entries(ranks: list[Rank]) -> dict[str, Entry]:
    best = ranks[0].mean_rank
    return {
        rank.algorithm: Entry(f"{rank.mean_rank:.2f}", "best" if rank.mean_rank == best else "")
        for rank in ranks
    }
