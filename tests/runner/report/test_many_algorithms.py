"""Past a dozen algorithms, a report compares the leader with each."""

from itertools import combinations

import numpy as np
import pytest

from runner.analysis.api import blocks_of
from runner.analysis.pairs import Pair, leads_on
from runner.cli import main
from runner.report.findings import Findings
from runner.store.parts import write_part
from tests.runner.analysis.made_up import cell, runs


def cells(count, instances=3, **given):
    generator = np.random.default_rng(0)
    for instance in range(instances):
        for tenure in range(count):
            lengths = 1 + generator.exponential(20 + 90 * ((tenure + 4) % count), 25)
            names = {"algorithm": "ts", "params": {"tenure": tenure}, "instance": f"g{instance}"}
            yield cell(np.minimum(lengths, 1000), **names, **given)


@pytest.mark.parametrize(("count", "pairs"), [(12, 66), (13, 12)])
@pytest.mark.parametrize("focus", [None, "ts"])
def test_the_pairs_stop_growing_with_the_square(tmp_path, count, pairs, focus):
    write_part(tmp_path, runs(*cells(count)))
    findings = Findings(tmp_path, focus=focus)
    assert len(findings.wins) == len(findings.rankings[0].tests) == pairs


def test_the_leader_gains_no_verdict_from_having_been_chosen_by_the_results(tmp_path):
    write_part(tmp_path, runs(*cells(15, instances=14)))
    few, every = Findings(tmp_path), Findings(tmp_path, all_pairs=True)
    assert {pair.algorithm.label for pair in few.wins} == {"ts (tenure=11)"}
    assert few.rankings[0].ranks == every.rankings[0].ranks and len(every.wins) == 105

    def corrected(findings):
        tests = [test for own in findings.comparisons.values() for test in own.values()]
        found = {
            (t.instance, frozenset([t.algorithm, t.baseline])): t.verdict_p_holm for t in tests
        }
        return found | {(t.algorithm, t.baseline): t.p_holm for t in findings.rankings[0].tests}

    ours, whole = corrected(few), corrected(every)
    assert all(p >= whole[key] for key, p in ours.items())
    assert min(ours.values()) == pytest.approx(min(whole.values())) and min(ours.values()) < 1e-4


def test_the_report_says_so_and_gives_all_pairs_on_request(tmp_path, capsys):
    write_part(tmp_path, runs(*cells(13, instances=1)))
    for flags, pairs in [([], 12), (["--all-pairs"], 78)]:
        assert main(["report", str(tmp_path), *flags]) == 0
        assert ("--all-pairs" in capsys.readouterr().out) == (not flags)
        assert len((tmp_path / "wins.csv").read_text().splitlines()) == 1 + pairs


@pytest.mark.parametrize(
    ("cost", "odd"),
    [
        ("evaluations", {}),
        ("seconds", {}),
        ("seconds", {"counts": "moves"}),
        ("evaluations", {"seed": np.arange(25) + 5}),
        ("evaluations", {"solved": np.zeros(25, bool), "stopped_by": "time"}),
    ],
)
@pytest.mark.filterwarnings("ignore:Fewer runs")
def test_the_leads_of_all_at_once_are_those_of_each_match(cost, odd):
    odd_one = cell(np.arange(1, 26) * 7, algorithm="odd", instance="g0", **odd)
    (block,) = blocks_of(runs(*cells(4, instances=2), odd_one), cost, every_run=True)
    for row in block.rows:
        expected = np.full((5, 5), np.nan)
        for (i, ours), (j, theirs) in combinations(enumerate(block.variants), 2):
            for match in Pair(block, ours, theirs, cost).matches:
                if match.row is row:
                    expected[i, j], expected[j, i] = match.lead, -match.lead
        np.testing.assert_array_equal(leads_on(row, block), expected)
