"""All the statistics of a folder that a report shows, each computed once and when first needed."""

from collections.abc import Iterator
from functools import cached_property
from os import PathLike
from pathlib import Path

import pyarrow as pa

from runner.analysis.api import as_table
from runner.analysis.blocks import Block, arrange
from runner.analysis.collecting import COLUMNS, collect_samples
from runner.analysis.comparison import Comparison, Verdicts, Wins, comparisons, verdicts, wins_of
from runner.analysis.pairs import Pair, focused_pairs
from runner.analysis.ranking import Rank, Ranking, RankTest, rankings
from runner.analysis.sample import Cost, Sample
from runner.analysis.speedup import Speedup, mean_speedup
from runner.analysis.summary import Summary, summaries
from runner.analysis.unfinished import unbroken
from runner.paper.agreement import Agreement, agreements
from runner.store.reading import missing_runs, read_batches, read_manifest


class Findings:
    def __init__(
        self, folder: str | PathLike[str], focus: str | None = None, cost: Cost | None = None
    ) -> None:
        self.folder = Path(folder)
        self.stored = collect_samples(read_batches(self.folder, COLUMNS))
        self.manifest = read_manifest(self.folder)
        self.counted = unbroken(self.stored, self.manifest)
        self.blocks = arrange(self.counted, cost)
        planned = {cell["algorithm"] for cell in self.manifest["cells"]}
        self._pairs = focused_pairs(self.blocks, focus, planned)

    def pairs(self, block: Block) -> list[Pair]:
        return [pair for pair in self._pairs if pair.block is block]

    @cached_property
    def missing(self) -> dict[str, int]:
        """How many planned runs are not stored, by cell_id."""
        return missing_runs(self.folder)

    @cached_property
    def beating(self) -> list[Sample]:
        """The runs that beat a stated value, even those that no statistic counts."""
        found = (s.only(s.beat_optimum) for s in self.stored if s.beat_optimum.any())
        return sorted(found, key=lambda s: (s.cell.problem, s.cell.instance, s.cell.cell_id))

    @cached_property
    def summaries(self) -> dict[str, Summary]:
        """By cell_id."""
        return {summary.cell_id: summary for summary in summaries(self.blocks)}

    @cached_property
    def verdicts(self) -> Verdicts:
        return verdicts(self._pairs)

    @cached_property
    def wins(self) -> dict[Pair, Wins]:
        return wins_of(self.verdicts)

    @cached_property
    def comparisons(self) -> dict[Pair, dict[str, Comparison]]:
        """By the instance's label."""
        return comparisons(self.verdicts)

    @cached_property
    def speedups(self) -> dict[Pair, Speedup]:
        return {pair: speedup for pair in self._pairs if (speedup := mean_speedup(pair))}

    @cached_property
    def rankings(self) -> list[Ranking]:
        return rankings(self.blocks)

    @cached_property
    def agreements(self) -> dict[str, Agreement]:
        """By cell_id."""
        return {agreement.cell_id: agreement for agreement in agreements(self.blocks)}

    def tables(self) -> Iterator[tuple[str, pa.Table]]:
        tests = [test for of_pair in self.comparisons.values() for test in of_pair.values()]
        yield "summary", as_table(Summary, list(self.summaries.values()))
        yield "comparisons", as_table(Comparison, tests)
        yield "wins", as_table(Wins, list(self.wins.values()))
        yield "speedups", as_table(Speedup, list(self.speedups.values()))
        yield "ranking", as_table(Rank, [rank for r in self.rankings for rank in r.ranks])
        yield "rank_tests", as_table(RankTest, [test for r in self.rankings for test in r.tests])
        yield "paper", as_table(Agreement, list(self.agreements.values()))
