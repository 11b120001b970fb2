"""All the statistics of a folder that a report shows, each computed once and when first needed."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property, partial
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Unpack

import pyarrow as pa

from runner.analysis.api import as_table
from runner.analysis.blocks import Block, Variant, arrange
from runner.analysis.collecting import COLUMNS, collect_samples
from runner.analysis.comparison import Comparison, Verdicts, Wins, comparisons, verdicts, wins_of
from runner.analysis.counting import judged, shown, superseded_cells
from runner.analysis.pairs import Pair, focus_among, focused_pairs
from runner.analysis.ranking import Rank, Ranking, RankTest, rankings
from runner.analysis.sample import Sample
from runner.analysis.speedup import Speedup, mean_speedup
from runner.analysis.summary import Summary, summaries
from runner.analysis.traces import TRACE_COLUMNS
from runner.analysis.unfinished import unbroken
from runner.analysis.view import ViewKeys, planned_cells, read_view
from runner.paper.agreement import Agreement, agreements
from runner.store.failures import ALIKE_TO_SKIP
from runner.store.reading import (
    missing_runs,
    output_folder,
    read_batches,
    read_failed_rows,
    read_manifest,
)


class Findings:
    def __init__(self, folder: str | PathLike[str], **keys: Unpack[ViewKeys]) -> None:
        """The folder under the view that it remembers, changed by these keys."""
        self.folder = output_folder(Path(folder))
        self.manifest = read_manifest(self.folder)
        self.view = view = read_view(self.folder).changed(self.manifest, keys)
        failed = read_failed_rows(self.folder).select(COLUMNS).to_batches()
        self.everything = collect_samples(chain(read_batches(self.folder, COLUMNS), failed))
        traces = partial(read_batches, self.folder, TRACE_COLUMNS)
        self.stored = shown(judged(self.everything, view, traces), view, self.manifest)
        self.counted = unbroken(self.stored, self.manifest)
        self.blocks = arrange(self.counted, view.cost, view)
        planned = {cell["algorithm"] for cell in self.manifest["cells"]}
        focus = keys.get("focus") or focus_among(self.blocks, view.focus)
        self._pairs = focused_pairs(
            self.blocks, focus, planned, None if view.all_pairs else self._leader_among
        )

    def _leader_among(self, block: Block, variants: list[Variant]) -> Variant:
        named = {variant.label: variant for variant in variants}
        ranks = self.ranking_of(block).ranks
        return next(named[rank.algorithm] for rank in ranks if rank.algorithm in named)

    def ranking_of(self, block: Block) -> Ranking:
        return next(ranking for ranking in self.rankings if ranking.blocks == [block])

    def pairs(self, block: Block) -> list[Pair]:
        return [pair for pair in self._pairs if pair.block is block]

    @cached_property
    def missing(self) -> dict[str, int]:
        """The runs that are `absent`, but for those of cells that were given up."""
        given_up = {
            s.cell.cell_id for s in self.stored if s.crashed.all() and s.runs >= ALIKE_TO_SKIP
        }
        return {key: count for key, count in self.absent.items() if key not in given_up}

    @cached_property
    def absent(self) -> dict[str, int]:
        """By cell_id, how many of the view's planned runs are neither stored nor failed."""
        old = set() if self.view.all_revisions else superseded_cells(self.manifest)
        old -= {sample.cell.cell_id for sample in self.stored}
        missing = Counter(missing_runs(self.folder))
        missing -= Counter({s.cell.cell_id: int(s.crashed.sum()) for s in self.everything})
        cells = (cell.cell_id for cell in planned_cells(self.manifest) if self.view.shows(cell))
        return {key: missing[key] for key in cells if key in missing and key not in old}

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
        return rankings(self.blocks, self.view.all_pairs)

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
