"""Which tables a report has."""

from collections.abc import Iterable
from dataclasses import dataclass

from runner.analysis.blocks import Block
from runner.report.findings import Findings
from runner.report.tables import background, overview, paper
from runner.report.tables.designed import designed_table
from runner.report.tables.results import result_tables
from runner.report.tables.table import Table


@dataclass(frozen=True)
class Section:
    block: Block
    results: list[Table]
    background: list[Table]


@dataclass(frozen=True)
class Contents:
    designed: list[Table]
    wins: list[Table]
    rankings: list[Table]
    rank_tests: list[Table]
    speedups: list[Table]
    sections: list[Section]
    differing: list[Table]
    beside_paper: list[Table]
    provenance: list[Table]

    def for_print(self) -> list[Table]:
        results = [table for section in self.sections for table in section.results]
        overview = [*self.wins, *self.rankings, *self.rank_tests, *self.speedups]
        return [*results, *overview, *self.differing, *self.beside_paper]


def contents_of(findings: Findings) -> Contents:
    blocks = findings.blocks
    return Contents(
        designed=[designed_table(block, findings.view) for block in blocks],
        wins=_filled(overview.wins_table(findings, block) for block in blocks),
        rankings=_filled(overview.ranking_table(findings, each) for each in findings.rankings),
        rank_tests=_filled([overview.rank_tests_table(findings)]),
        speedups=_filled([overview.speedups_table(findings)]),
        sections=[_section(findings, block) for block in blocks],
        differing=_filled([paper.differing_table(findings)]),
        beside_paper=_filled(paper.paper_table(findings, block) for block in blocks),
        provenance=_filled(
            [background.parameters_table(blocks), background.instances_table(blocks)]
        ),
    )


def _section(findings: Findings, block: Block) -> Section:
    tests = [background.tests_table(findings, pair) for pair in findings.pairs(block)]
    results = list(result_tables(findings, block))
    return Section(block, results, [background.cells_table(findings, block), *tests])


def _filled(tables: Iterable[Table]) -> list[Table]:
    return [table for table in tables if table.rows]
