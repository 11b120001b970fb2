"""All algorithms in order across instances, and whether that order is more than chance."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations, compress

import numpy as np
from numpy.typing import NDArray

from runner.analysis.blocks import Block, studies
from runner.analysis.labels import qualified
from runner.analysis.matches import Match
from runner.analysis.pairs import MOST_IN_ALL_PAIRS, Pair, leads_on
from runner.analysis.statistics.intervals import DRAWS, outer_interval, ratio_draws
from runner.analysis.statistics.significance import holm, signed_rank, verdict

OVERALL = "overall"

Leads = NDArray[np.float64]
"""By instance, algorithm and opponent: `Match.lead`, or NaN where the two did not meet."""


@dataclass(frozen=True)
class Rank:
    """One algorithm's place in a ranking. docs/statistics.md gives the meaning of each field."""

    problem: str
    setting: str
    protocol: str
    algorithm: str
    mean_rank: float
    firsts: int
    instances: int
    cost: str
    rank_low: float
    rank_high: float
    friedman_statistic: float | None
    friedman_p: float | None
    friedman_instances: int


@dataclass(frozen=True)
class RankTest:
    """Two algorithms' test across instances. docs/statistics.md describes each field."""

    problem: str
    setting: str
    protocol: str
    algorithm: str
    baseline: str
    cost: str
    instances: int
    ahead: int
    behind: int
    win_chance: float
    p: float
    p_holm: float | None
    verdict: str


@dataclass(frozen=True, eq=False)
class Ranking:
    """The algorithms in order, with their tests, on one problem or on several together."""

    blocks: list[Block]
    ranks: list[Rank]
    """The best first."""
    tests: list[RankTest]
    """For each two algorithms that met, with the better ranked as `algorithm`."""
    passed_over: int
    """The pairs that have no test, because only the leader's were wanted."""
    leads: Leads

    @property
    def title(self) -> str:
        return qualified(self.ranks[0].problem, self.ranks[0].setting)

    def matches(self, ours: str, theirs: str) -> list[Match]:
        found = []
        for block in self.blocks:
            named = {variant.label: variant for variant in block.variants}
            found += Pair(block, named[ours], named[theirs], block.cost).matches
        return found

    def cells_behind(self) -> set[str]:
        """The ids of the cells that another on their instance leads."""
        labels, rows = common_labels(self.blocks), (r for b in self.blocks for r in b.rows)
        behind = [set(compress(labels, (leads < 0).any(axis=1))) for leads in self.leads]
        return {
            sample.cell.cell_id
            for row, led in zip(rows, behind, strict=True)
            for variant, sample in row.samples.items()
            if variant.label in led
        }


def rankings(blocks: Iterable[Block], all_pairs: bool = True) -> list[Ranking]:
    """For each study: the overall ranking if it has several problems, then each problem's.

    All their tests are one family for Holm's correction. Without `all_pairs`, a long ranking
    has only its leader's tests.
    """
    found = []
    for study in studies(blocks):
        leads = {block: np.array([leads_on(row, block) for row in block.rows]) for block in study}
        parts = [study] * (len(study) > 1) + [[block] for block in study]
        found += [each for part in parts if (each := _ranking(part, leads, all_pairs))]
    others = sum(ranking.passed_over for ranking in found)
    corrected = iter(holm([test.p for ranking in found for test in ranking.tests], others))
    for ranking in found:
        for i, (test, p) in enumerate(zip(ranking.tests, corrected, strict=False)):
            ranking.tests[i] = replace(test, p_holm=p, verdict=verdict(p, test.verdict == "better"))
    return found


def common_labels(blocks: list[Block]) -> list[str]:
    shared = set.intersection(*({variant.label for variant in b.variants} for b in blocks))
    return [variant.label for variant in blocks[0].variants if variant.label in shared]


def friedman(ranks: NDArray[np.float64]) -> tuple[float, float] | tuple[None, None]:
    """Friedman's statistic and p, from a row per instance and a column per algorithm."""
    from scipy.stats import friedmanchisquare

    if len(ranks) < 2 or ranks.shape[1] < 3:
        return None, None
    if (ranks == ranks[:, :1]).all():
        return 0.0, 1.0
    result = friedmanchisquare(*ranks.T)
    return float(result.statistic), float(result.pvalue)


def _ranking(blocks: list[Block], of_block: dict[Block, Leads], all_pairs: bool) -> Ranking | None:
    labels = common_labels(blocks)
    if not labels:
        return None
    in_rows = ({v.label for v in row.samples} for block in blocks for row in block.rows)
    present = np.array([[label in in_row for label in labels] for in_row in in_rows])
    places = [list(map([v.label for v in block.variants].index, labels)) for block in blocks]
    leads = np.concatenate(
        [of_block[block][:, own][:, :, own] for block, own in zip(blocks, places, strict=True)]
    )

    names = {
        "problem": blocks[0].cell.problem if len(blocks) == 1 else OVERALL,
        "setting": blocks[0].setting,
        "protocol": blocks[0].cell.protocol,
        "cost": " and ".join(sorted({block.cost for block in blocks})),
    }
    ranks = sorted(_ranks(names, labels, leads, present), key=lambda rank: rank.mean_rank)
    order = [labels.index(rank.algorithm) for rank in ranks]
    met = ~np.isnan(leads)
    pairs = [(i, j) for i, j in combinations(order, 2) if met[:, i, j].any()]
    is_whole = all_pairs or len(labels) <= MOST_IN_ALL_PAIRS
    tests = [
        _test(names, labels[i], labels[j], leads[met[:, i, j], i, j])
        for i, j in pairs
        if is_whole or i == pairs[0][0]
    ]
    return Ranking(blocks, ranks, tests, len(pairs) - len(tests), leads)


def _ranks(
    names: dict[str, str], labels: list[str], leads: Leads, present: NDArray[np.bool_]
) -> Iterable[Rank]:
    """A mean rank is 1 plus, for each opponent, the share of their meetings that it won.

    That is the usual mean rank if every algorithm ran everywhere, and needs no instance dropped.
    """
    met = ~np.isnan(leads)
    lost = np.where(met, (1 - np.sign(leads)) / 2, 0)
    places = 1 + lost.sum(axis=2)
    ranked = met.sum(axis=2) > 0 if len(labels) > 1 else present
    firsts = ranked & (places == np.where(ranked, places, np.inf).min(axis=1, keepdims=True))
    complete = met.sum(axis=(1, 2)) == len(labels) * (len(labels) - 1)
    statistic, p = friedman(places[complete])
    for i, label in enumerate(labels):
        mean, draws = 1.0, np.ones((2, DRAWS))
        for j in set(range(len(labels))) - {i}:
            meetings = met[:, i, j].sum()
            mean += lost[:, i, j].sum() / meetings if meetings else 0.5
            draws += ratio_draws(lost[:, i, j], met[:, i, j], (0, 1), (1, 1))
        low, high = outer_interval(*draws)
        yield Rank(
            **names,
            algorithm=label,
            mean_rank=round(float(mean), 12),  # Equal ranks must compare as equal.
            firsts=int(firsts[:, i].sum()),
            instances=int(ranked[:, i].sum()),
            rank_low=low,
            rank_high=high,
            friedman_statistic=statistic,
            friedman_p=p,
            friedman_instances=int(complete.sum()),
        )


def _test(names: dict[str, str], ours: str, theirs: str, leads: NDArray[np.float64]) -> RankTest:
    """Wilcoxon's test of two algorithms. Until it is corrected, its verdict is only a direction."""
    test = signed_rank(np.zeros(len(leads)), leads)
    return RankTest(
        **names,
        algorithm=ours,
        baseline=theirs,
        instances=len(leads),
        ahead=int((leads > 0).sum()),
        behind=int((leads < 0).sum()),
        win_chance=float(1 + leads.mean()) / 2,
        p=test.p_two_sided,
        p_holm=None,
        verdict="better" if test.p_better < test.p_worse else "worse",
    )
