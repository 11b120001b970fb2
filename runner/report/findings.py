"""All the statistics that a report shows, computed once."""

from dataclasses import dataclass

import pyarrow as pa

from runner.analysis.api import as_table
from runner.analysis.blocks import Block
from runner.analysis.comparison import Comparison, comparisons
from runner.analysis.pairs import Pair, wrapper_pairs
from runner.analysis.ranking import Rank, ranks
from runner.analysis.speedup import Speedup, mean_speedup
from runner.analysis.summary import Summary, summaries
from runner.paper.agreement import Agreement, agreements


@dataclass(frozen=True)
class Findings:
    blocks: list[Block]
    summaries: dict[str, Summary]
    """By cell_id."""
    comparisons: dict[Pair, dict[str, Comparison]]
    """By the instance's label."""
    speedups: dict[Pair, Speedup]
    ranks: list[Rank]
    agreements: dict[str, Agreement]
    """By cell_id."""

    def pairs(self, block: Block) -> list[Pair]:
        return [pair for pair in self.comparisons if pair.block is block]

    def tables(self) -> dict[str, pa.Table]:
        tests = [test for of_pair in self.comparisons.values() for test in of_pair.values()]
        return {
            "summary": as_table(Summary, list(self.summaries.values())),
            "comparisons": as_table(Comparison, tests),
            "speedups": as_table(Speedup, list(self.speedups.values())),
            "ranking": as_table(Rank, self.ranks),
            "paper": as_table(Agreement, list(self.agreements.values())),
        }


def find(blocks: list[Block]) -> Findings:
    pairs = [pair for block in blocks for pair in wrapper_pairs(block) if pair.matches]
    return Findings(
        blocks,
        {summary.cell_id: summary for summary in summaries(blocks)},
        {pair: {test.instance: test for test in comparisons(pair)} for pair in pairs},
        {pair: speedup for pair in pairs if (speedup := mean_speedup(pair))},
        ranks(blocks),
        {agreement.cell_id: agreement for agreement in agreements(blocks)},
    )
