"""False findings and coverage, over simulated sweeps with heavy tails and censoring.

`pytest -m slow -s` on this file prints the rates.
"""

from dataclasses import replace

import numpy as np
import pytest

from runner.analysis.api import blocks_of
from runner.analysis.blocks import arrange
from runner.analysis.comparison import verdicts
from runner.analysis.pairs import focused_pairs
from runner.analysis.ranking import rankings
from runner.analysis.speedup import mean_speedup
from runner.analysis.summary import summaries
from tests.runner.analysis.made_up import cell

BUDGET = 10**6
LENGTHS = {
    "exponential": lambda g, n: g.exponential(BUDGET / 20, n),
    "mostly censored": lambda g, n: g.exponential(4 * BUDGET, n),
    "lognormal": lambda g, n: g.lognormal(9, 2.5, n),
    "pareto": lambda g, n: 1000 * g.pareto(0.7, n),
    "rarely stuck": lambda g, n: np.where(g.random(n) < 0.04, BUDGET, g.exponential(1000, n)),
}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def lengths(kind, generator, count):
    return np.minimum(np.ceil(LENGTHS[kind](generator, count)), BUDGET).astype(np.int64)


def template(seeds, **names):
    (block,) = blocks_of(cell([BUDGET] * seeds, budget=BUDGET, **names))
    return next(iter(block.rows[0].samples.values()))


def redrawn(sample, kind, generator):
    spent = lengths(kind, generator, sample.runs)
    objective = np.where(spent < BUDGET, 5.0, generator.integers(2, 5, sample.runs))
    return replace(sample, evaluations=spent, solved=spent < BUDGET, objective=objective)


@pytest.mark.parametrize(
    ("seeds", "algorithms", "instances", "reports"),
    [
        (10, 3, 10, 100),
        slow(10, 3, 10, 600),
        slow(20, 4, 15, 300),
        slow(100, 3, 10, 400),
        slow(30, 2, 12, 1000),
    ],
)
def test_few_reports_on_equal_algorithms_hold_any_finding(seeds, algorithms, instances, reports):
    generator, kinds = np.random.default_rng(seeds), list(LENGTHS)
    cells = [
        (template(seeds, algorithm=f"a{j}", instance=f"g{i}"), kinds[i % len(kinds)])
        for i, j in np.ndindex(instances, algorithms)
    ]
    false = 0
    for _ in range(reports):
        blocks = arrange(redrawn(sample, kind, generator) for sample, kind in cells)
        found = [
            v for of_pair in verdicts(focused_pairs(blocks)).values() for v in of_pair.values()
        ]
        found += [test for ranking in rankings(blocks) for test in ranking.tests]
        false += any(each.verdict != "undecided" for each in found)
    print(f"{seeds} seeds, {algorithms} algorithms: {false} of {reports} reports")
    assert false / reports <= 0.05


@pytest.mark.parametrize("kind", LENGTHS)
@pytest.mark.parametrize(
    ("seeds", "trials"), [(20, 150), slow(10, 600), slow(20, 600), slow(100, 600)]
)
def test_intervals_cover(kind, seeds, trials):
    generator = np.random.default_rng(seeds)
    ours, theirs = (lengths(each, generator, 10**6) for each in (kind, "exponential"))
    true = {
        "success": np.mean(ours < BUDGET),
        "ert": ours.sum() / np.sum(ours < BUDGET),
        "speedup": theirs.mean() / ours.mean(),
        "typical": np.exp(np.log(theirs).mean() - np.log(ours).mean()),
    }
    cells = [(template(seeds), kind), (template(seeds, algorithm="z"), "exponential")]
    covered = dict.fromkeys(true, 0)
    for _ in range(trials):
        blocks = arrange(redrawn(sample, each, generator) for sample, each in cells)
        summary, speedup = summaries(blocks)[0], mean_speedup(*focused_pairs(blocks))
        for name, low, high in [
            ("success", summary.success_low, summary.success_high),
            ("ert", summary.ert_low, summary.ert_high),
            ("speedup", speedup.low, speedup.high),
            ("typical", speedup.typical_low, speedup.typical_high),
        ]:
            covered[name] += low <= true[name] <= high
    print(kind, seeds, {name: f"{count / trials:.1%}" for name, count in covered.items()})
    assert min(covered.values()) / trials >= 0.93


@pytest.mark.parametrize(("instances", "trials"), [(5, 100), slow(5, 600), slow(20, 300)])
def test_intervals_over_instances_cover(instances, trials):
    """An instance's speed-up is lognormal, with a median of e^0.5 and a 69% chance to exceed 1."""
    generator = np.random.default_rng(instances)
    cells = [[template(1, instance=f"g{i}", algorithm=a) for a in "ab"] for i in range(instances)]
    covered = np.zeros(2)
    for _ in range(trials):
        blocks = arrange(
            replace(sample, evaluations=np.array([int(spent)]), solved=np.array([True]))
            for pair in cells
            for sample, spent in zip(pair, (5000, 5000 * generator.lognormal(0.5)), strict=True)
        )
        speedup = mean_speedup(*focused_pairs(blocks))
        (rank,) = (rank for rank in rankings(blocks)[0].ranks if rank.algorithm == "a")
        covered[0] += speedup.instances_low <= np.exp(0.5) <= speedup.instances_high
        covered[1] += rank.rank_low <= 2 - 0.6915 <= rank.rank_high
    print(instances, "instances", covered / trials)
    assert min(covered) / trials >= 0.93


def test_the_seeds_said_to_be_needed_mostly_settle_a_comparison():
    generator = np.random.default_rng(0)

    def outcome(ours, theirs):
        samples = [
            replace(sample, evaluations=spent.astype(int) + 1, solved=np.ones(len(spent), bool))
            for sample, spent in zip(templates, (ours, theirs), strict=True)
        ]
        ((found,),) = (each.values() for each in verdicts(focused_pairs(arrange(samples))).values())
        return found

    quantiles = -1000 * np.log((np.arange(20) + 0.5) / 20)
    templates = [template(20, algorithm=name) for name in "ab"]
    needed = outcome(quantiles, 1.6 * quantiles).seeds_needed
    templates = [template(needed, algorithm=name) for name in "ab"]
    later = [outcome(*generator.exponential([[1000], [1600]], (2, needed))) for _ in range(200)]
    assert 0.65 < np.mean([found.verdict == "better" for found in later]) < 0.92
