"""The ways in which a comparison could mislead."""

import numpy as np
import pytest

from problems.errors import InputError
from runner import analysis
from runner.report.findings import Findings
from tests.runner.analysis.made_up import cell, runs, store, wrapper

PLUGIN = {"algorithm": "mine", "algorithm_revision": "0123456789abcdef"}


def pairs(table):
    return [(row["algorithm"], row["baseline"]) for row in table.to_pylist()]


def only(table):
    (row,) = table.to_pylist()
    return row


def duel(ours, theirs, **options):
    return only(analysis.compare(runs(ours, theirs), "a", "shc", **options))


def test_who_meets_whom():
    plain = runs(cell([5]), cell([5], algorithm="ts"), cell([5], algorithm="sa"))
    wrapped = runs(plain, cell([5], **wrapper()))
    with_plugin = runs(wrapped, cell([5], **PLUGIN))
    assert pairs(analysis.compare(plain)) == [("shc", "ts"), ("shc", "sa"), ("ts", "sa")]
    assert pairs(analysis.compare(wrapped)) == [("compset_shc", "shc")]
    others = ["compset_shc", "shc", "ts", "sa"]
    assert pairs(analysis.compare(with_plugin)) == [("mine", other) for other in others]
    assert pairs(analysis.wins(plain, focus="sa")) == [("sa", "shc"), ("sa", "ts")]


def test_an_unfinished_cell_counts_only_its_unbroken_prefix():
    lengths = np.array([9, 1000, 7, 1000, 5, 6, 1000, 4])
    seeds = np.array([0, 1, 2, 4, 5, 7])
    table = cell(lengths[seeds], seed=seeds)
    with pytest.warns(UserWarning, match="Left out 3 runs"):
        row = only(analysis.summarise(table))
    assert (row["successes"], row["runs"], row["left_out"]) == (2, 3, 3)
    assert only(analysis.summarise(table, every_run=True))["runs"] == 6


@pytest.mark.parametrize(
    ("seeds", "shard", "kept"),
    [
        ([1, 2, 3], "0/1", []),
        ([0, 2, 4], "0/1", [0]),
        ([0, 1, 3, 4, 6, 10], "0/3", [0, 1, 3, 4, 6]),
        ([*range(14), 15], "0/1", list(range(14))),
    ],
    ids=["no first seed", "not a shard", "two shards of three", "an earlier, longer sweep"],
)
def test_a_folder_knows_which_seeds_were_planned(tmp_path, seeds, shard, kept):
    stored = cell([5] * len(seeds), seed=seeds)
    store(tmp_path, stored, seeds=12, invocation={"config": f"shard: {shard}\n"})
    assert Findings(tmp_path).counted[0].seed.tolist() == kept


def test_the_table_of_one_shard_loses_nothing():
    table = runs(cell([5] * 3, seed=[0, 3, 6]), cell([5] * 3, seed=[2, 5, 8], algorithm="a"))
    assert analysis.summarise(table)["runs"].to_pylist() == [3, 3]


@pytest.mark.parametrize("cost", [None, "seconds", "evaluations"])
def test_slowness_under_a_time_limit_is_no_speedup(cost):
    needed = np.arange(20, 820, 40)

    def timed(per_second, **given):
        spent = np.minimum(needed, per_second)
        late = needed > per_second
        return cell(
            spent,
            cpu_seconds=spent / per_second,
            solved=~late,
            timed_out=late,
            time_limit=1.0,
            **given,
        )

    row = duel(timed(70, algorithm="a"), timed(700), cost=cost)
    assert row["cost"] == (cost or "seconds")
    assert max(row["speedup"], row["typical_speedup"]) < 1
    # Evaluation for evaluation, the two are the same search.
    assert row["verdict"] == ("undecided" if cost == "evaluations" else "worse")


def test_failing_quickly_is_no_speedup_in_seconds():
    lengths = [10, 1000, 1000]
    quick, slow = ([0.1, limit, limit] for limit in (0.2, 9))
    row = duel(
        cell(lengths, cpu_seconds=quick, algorithm="a"),
        cell(lengths, cpu_seconds=slow),
        cost="seconds",
    )
    assert (row["speedup"], row["win_chance"]) == (1, 0.5)


@pytest.mark.parametrize(("cost", "charge"), [("evaluations", 1000), ("seconds", 5)])
def test_giving_up_costs_the_limit(cost, charge):
    quitter = cell([3] * 10, solved=False, algorithm="a", cpu_limit=5.0)
    row = duel(quitter, cell([500] * 10, cpu_seconds=2.5, cpu_limit=5.0), cost=cost)
    assert (row["verdict"], row["speedup"]) == ("worse", 0.5)
    summary = only(analysis.summarise(quitter, cost=cost))
    assert (summary["gave_up"], summary["mean_cost"]) == (10, charge)


def test_a_proof_solves_an_instance_without_an_optimum():
    prover = cell([0] * 9, algorithm="a", optimum=None, ended_by="proof", counts="nothing")
    other = cell([1000] * 9, optimum=None)
    assert only(analysis.summarise(prover))["successes"] == 9
    assert [duel(prover, other)[key] for key in ("verdict", "cost")] == ["better", "seconds"]
    with pytest.raises(InputError, match="a counts nothing and shc counts evaluations"):
        duel(prover, other, cost="evaluations")


def test_fifteen_successes_against_none_is_better():
    row = duel(cell([900] * 15 + [1000] * 5, algorithm="a"), cell([1000] * 20))
    assert (row["verdict"], row["mark"], row["win_chance"]) == ("better", "n/a", 0.875)


def test_unsolved_runs_are_ordered_by_feasibility_objective_and_then_utility():
    def unsolved(**given):
        return cell([1000] * 8, **given)

    poor, broken = {"objective": [1] * 8}, {"objective": [9] * 8, "feasible": False}
    assert duel(unsolved(algorithm="a"), unsolved(**poor))["verdict"] == "better"
    assert duel(unsolved(algorithm="a", **poor), unsolved(**broken))["verdict"] == "better"
    nearly = unsolved(algorithm="a", best_utility=-99.0, **broken)
    assert duel(nearly, unsolved(**broken))["verdict"] == "better"


def test_a_third_algorithm_has_no_say_on_a_pair():
    two = runs(
        cell([1000] * 10, objective=[4] * 10, algorithm="a"), cell([1000] * 10, objective=[3] * 10)
    )
    three = runs(two, cell([5] * 10, algorithm="solver", counts="moves"))
    assert only(analysis.compare(two))["verdict"] == "worse"
    assert analysis.compare(three, "a", "shc").equals(analysis.compare(two, "a", "shc"))
    assert (
        analysis.compare(three).to_pylist()[0]["verdict_p"]
        == only(analysis.compare(two))["verdict_p"]
    )


def test_the_correction_covers_all_pairs_and_problems():
    cells = [
        cell(np.arange(5) + start, algorithm=name, problem=problem)
        for name, start in (("a", 1), ("b", 11), ("c", 21))
        for problem in "pq"
    ]
    assert only(analysis.compare(runs(cells[0], cells[2])))["verdict"] == "better"
    for row in analysis.compare(runs(*cells)).to_pylist():
        assert (row["verdict_p"], row["verdict_p_holm"]) == pytest.approx((2 / 252, 12 / 252))
        assert (row["verdict"], row["p_holm"]) == ("undecided", 12 / 32)
    assert analysis.wins(runs(*cells))["undecided"].to_pylist() == [1] * 6


def test_no_success_against_no_success_has_no_speedup():
    row = duel(cell([1000] * 20, algorithm="a"), cell([1000] * 20))
    assert {row[k] for k in ("speedup", "speedup_low", "typical_speedup", "seeds_needed")} == {None}


def test_one_lucky_success_does_not_outrank_better_objectives():
    lucky = cell([5] + [1000] * 9, objective=[5] + [1] * 9, algorithm="lucky")
    assert analysis.rank(runs(lucky, cell([1000] * 10)))["algorithm"].to_pylist() == [
        "shc",
        "lucky",
    ]


@pytest.mark.filterwarnings("ignore:Fewer runs")
def test_ranks_compare_the_same_seeds():
    table = runs(cell([50, 60], algorithm="a"), cell([40, 50, 900, 900, 900]))
    assert analysis.rank(table)["algorithm"].to_pylist() == ["shc", "a"]


@pytest.mark.filterwarnings("ignore:Fewer runs")
def test_an_algorithm_that_lacks_instances_takes_none_from_the_others():
    both = [
        cell([n], algorithm=name, instance=f"g{i}")
        for name, n in (("a", 5), ("b", 6))
        for i in range(12)
    ]
    table = runs(*both, cell([1], algorithm="special", instance="g0"))
    ranks = analysis.rank(table).to_pylist()
    found = [(r["algorithm"], r["mean_rank"], r["instances"]) for r in ranks]
    assert found == [("special", 1, 1), ("a", 2, 12), ("b", 3, 12)]
    assert ranks[0]["rank_high"] > 2.8
    assert analysis.rank_tests(table)["verdict"].to_pylist() == ["undecided", "undecided", "better"]
