import json
import math

import numpy as np
import pyarrow as pa
import pytest

import runner
from problems.errors import InputError
from runner import analysis
from runner.plan import UNLIMITED
from runner.store import old_formats
from tests.runner.analysis.made_up import TS, cell, runs, store, wrapper


def rows(table):
    return table.to_pylist()


def pairs(table):
    return [(row["algorithm"], row["baseline"]) for row in rows(table)]


def test_a_summary_by_hand(tmp_path):
    stored = cell([100, 300, 1000, 1000], restarts=[1, 2, 3, 4], eliminations=[0, 0, 0, 2])
    (row,) = rows(analysis.summarise(runner.load(store(tmp_path, stored))))
    assert (row["runs"], row["successes"]) == (4, 2)
    assert (row["mean_evaluations"], row["ert"]) == (600, 1200)
    assert (row["success_low"], row["success_high"]) == pytest.approx((0.0676, 0.9324), abs=1e-3)
    assert (row["mean_restarts"], row["mean_eliminations"]) == (2.5, 0.5)
    assert 0 < row["ert_low"] < 1200 < row["ert_high"] < math.inf
    assert (row["median_to_target"], row["par2"]) == (math.inf, 1100)


def test_without_a_success_or_a_target():
    never, aimless = rows(
        analysis.summarise(runs(cell([1000] * 3), cell([1000] * 3, instance="h", optimum=None)))
    )
    assert (never["successes"], never["ert"], never["ert_high"]) == (0, math.inf, math.inf)
    # Three failures leave a chance of success of up to 71%, and such a success may cost nothing.
    assert never["ert_low"] == pytest.approx(1000 * 0.2924 / 0.7076, rel=0.15)
    assert (aimless["successes"], aimless["ert"], aimless["success_low"]) == (None, None, None)


def test_objectives_and_details_come_from_the_runs_that_have_them():
    details = [{"accuracy": 0.5, "name": "x", "flag": True}, {"accuracy": 1}, {"size": [1]}]
    table = cell(
        [1000] * 4,
        objective=[3, 99, 5, 4],
        feasible=[True, False, True, True],
        details=[*map(json.dumps, details), None],
    )
    (row,) = rows(analysis.summarise(table))
    assert (row["feasible_rate"], row["mean_objective"], row["best_objective"]) == (0.75, 4, 5)
    assert {k: v for k, v in row.items() if "details" in k} == {"details.accuracy": 0.75}


@pytest.mark.parametrize(
    ("change", "column", "labels"),
    [
        ({"budget": 2000}, "setting", ["budget=1000", "budget=2000"]),
        ({"protocol": "published"}, "setting", ["protocol=fair", "protocol=published"]),
        ({"time_limit": 1.5}, "setting", ["time_limit=1.5", "time_limit=null"]),
        ({"cpu_limit": 2.0}, "setting", ["cpu_limit=2", "cpu_limit=null"]),
        ({"constraints": '{"size":3}'}, "setting", ["", "constraints.size=3"]),
        ({"problem_revision": "2"}, "setting", ["revision=1", "revision=2"]),
        ({"problem_params": '{"penalty":"graded"}'}, "setting", ["", "penalty=graded"]),
        ({"optimum": 6.0}, "instance", ["g (optimum=5)", "g (optimum=6)"]),
        ({"instance_hash": "b" * 64}, "instance", ["g (content=aaaaaaaa)", "g (content=bbbbbbbb)"]),
        ({"algorithm_revision": "2"}, "algorithm", ["ts (revision=1)", "ts (revision=2)"]),
        ({"params": TS | {"tenure": 12}}, "algorithm", ["ts (tenure=5)", "ts (tenure=12)"]),
        ({"params": TS | {"tenure": 9}, "problem": "sat"}, "algorithm", ["ts", "ts"]),
    ],
)
def test_cells_are_never_pooled_and_labels_say_only_what_differs(change, column, labels):
    usual = {"algorithm": "ts", "params": TS, "instance_hash": "a" * 64}
    summary = analysis.summarise(runs(cell([1, 2], **usual), cell([3, 4], **usual | change)))
    assert summary["runs"].to_pylist() == [2, 2]
    assert summary[column].to_pylist() == labels


def test_equal_values_that_are_spelled_differently_keep_their_own_columns():
    table = runs(cell([1], params={"t": 5}), cell([2], params={"t": 5.0}))
    assert len(set(analysis.summarise(table)["algorithm"].to_pylist())) == 2


def test_results_depend_neither_on_the_order_of_rows_nor_on_repeats():
    generator = np.random.default_rng(0)
    table = runs(
        *(
            cell(generator.integers(1, 1001, 20), instance=f"g{i}", **algorithm)
            for i in range(6)
            for algorithm in ({}, wrapper())
        )
    )
    mixed = runs(table.take(generator.permutation(len(table))), table.slice(7, 50))
    for function in analysis.summarise, analysis.compare, analysis.speedups, analysis.rank:
        assert function(mixed).num_rows
        assert function(mixed).equals(function(table))


def test_a_wrapper_meets_its_own_base_and_its_own_control():
    other = TS | {"tenure": 7}
    table = runs(
        cell([5]),
        cell([5], algorithm="ts", params=TS),
        cell([5], algorithm="ts", params=other),
        cell([5], algorithm="ts", params=TS, algorithm_revision="2"),
        cell([5], **wrapper("ts", TS)),
        cell([5], **wrapper("ts", TS, random_conflicts=True)),
        cell([5], **wrapper("ts", other, random_conflicts=True)),
        cell([5], **wrapper(), budget=2000),
        cell([5], **wrapper(), protocol="published"),
    )
    assert pairs(analysis.compare(table)) == [
        ("compset_ts", "ts (tenure=5, revision=1)"),
        ("compset_ts", "control_ts (search.tenure=5)"),
    ]


def test_any_two_algorithms_by_name_or_by_label():
    table = runs(cell([5]), *(cell([5], algorithm="ts", params={"t": t}) for t in (1, 2)))
    assert pairs(analysis.compare(table, "ts", "shc")) == [("ts (t=1)", "shc"), ("ts (t=2)", "shc")]
    assert pairs(analysis.speedups(table, "ts (t=2)", "ts")) == [("ts (t=2)", "ts (t=1)")]


def test_runs_are_paired_by_seed():
    base = cell([900, 20, 40, 60, 80, 100], seed=[0, 1, 2, 3, 4, 5])
    ours = cell([999, 50, 40, 30, 20, 10], seed=[6, 5, 4, 3, 2, 1], **wrapper())
    (row,) = rows(analysis.compare(runs(base, ours), every_run=True))
    assert (row["pairs"], row["mark"], row["p_better"]) == (5, "+", 1 / 32)
    assert [row[k] for k in ("speedup", "typical_low", "typical_high")] == pytest.approx([2, 2, 2])
    assert row["log_rank_z"] > 0


def test_holm_corrects_for_the_instances_of_a_pair():
    table = runs(
        *(cell([9] * 6, instance=name) for name in "abc"),
        *(cell(np.arange(1, 7), instance=name, **wrapper()) for name in "abc"),
    )
    for row in rows(analysis.compare(table)):
        assert (row["p_better"], row["p_holm"]) == (1 / 64, 6 / 64)
        assert row["log_rank_p_holm"] == pytest.approx(3 * row["log_rank_p"])


@pytest.mark.parametrize(
    ("maximise", "feasible", "mark"),
    [(True, True, "+"), (False, True, "-"), (True, False, "-"), (False, False, "-")],
)
def test_objectives_respect_direction_and_feasibility(maximise, feasible, mark):
    shared = {"optimum": None, "maximise": maximise}
    table = runs(
        cell([1000] * 6, objective=[3] * 6, **shared),
        cell([1000] * 6, objective=[8] * 6, feasible=feasible, **shared, **wrapper()),
    )
    (row,) = rows(analysis.compare(table))
    assert (row["objective_mark"], row["mark"], row["speedup"]) == (mark, None, None)
    assert rows(analysis.rank(table))[0]["algorithm"] == ("compset_shc" if mark == "+" else "shc")
    assert analysis.speedups(table).num_rows == 0


def test_the_mean_speedup_and_its_counts():
    lengths = {
        "exact": ([80, 80], [10, 10]),
        "lower": ([1000, 1000], [250, 250]),
        "upper": ([500, 500], [1000, 1000]),
        "unknown": ([1000, 1000], [1000, 1000]),
    }
    cells = {
        name: runs(cell(base, instance=name), cell(ours, instance=name, **wrapper()))
        for name, (base, ours) in lengths.items()
    }
    table = runs(*cells.values())
    assert analysis.compare(table)["speedup_bound"].to_pylist() == sorted(lengths)
    (row,) = rows(analysis.speedups(table))
    assert [row["speedup"], row["exact_speedup"]] == pytest.approx([16 ** (1 / 3), 8])
    assert row["low"] < row["speedup"] < row["high"]
    counts = "exact", "lower_bounds", "upper_bounds", "unknown", "never_solved"
    assert ([row[k] for k in counts], row["bound"]) == ([1] * 5, "unknown")
    assert rows(analysis.speedups(runs(cells["exact"], cells["lower"])))[0]["bound"] == "lower"
    assert analysis.speedups(cells["unknown"]).num_rows == 0


def test_the_intervals_of_a_mean_speedup_narrow_as_theory_says():
    base, ours = np.random.default_rng(0).integers(1, 999, (2, 50))

    def width(instances):
        cells = [
            cell(lengths, instance=f"g{i}", **algorithm)
            for i in range(instances)
            for lengths, algorithm in ((base, {}), (ours, wrapper()))
        ]
        (row,) = rows(analysis.speedups(runs(*cells)))
        return (
            math.log(row["typical_high"] / row["typical_low"]),
            row["instances_low"],
            row["instances_high"],
        )

    (one, *too_few), (nine, low, high) = width(1), width(9)
    assert one / nine == pytest.approx(3, rel=0.15)
    assert too_few == [None, None]
    assert [low, high] == pytest.approx([base.mean() / ours.mean()] * 2)


@pytest.mark.filterwarnings("ignore:Fewer runs")
def test_ranks_by_hand():
    table = runs(
        cell([900, 900], algorithm="a"),
        cell([950, 1000], algorithm="b"),
        cell([800, 800], algorithm="c"),
        cell([1000], algorithm="a", problem="other", objective=[2]),
        cell([1000], algorithm="b", problem="other", objective=[3]),
        cell([1000], algorithm="c", problem="other", objective=[2]),
        cell([1], algorithm="a", problem="other", instance="unfinished"),
    )
    found = [(r["problem"], r["algorithm"], r["mean_rank"]) for r in rows(analysis.rank(table))]
    assert found == [
        *(("overall", "c", 1.75), ("overall", "b", 2), ("overall", "a", 2.25)),
        *(("max_clique", "c", 1), ("max_clique", "a", 2), ("max_clique", "b", 3)),
        *(("other", "b", 1), ("other", "a", 2.5), ("other", "c", 2.5)),
    ]


def pandas_frame(table):
    return table.to_pandas()


def polars_frame(table):
    import polars

    return polars.from_arrow(table)


def of_format_1(table):
    return table.select(old_formats.SCHEMA_1.names)


def of_both_formats(table):
    return pa.concat_tables([of_format_1(table[:2]), table[2:]], promote_options="default")


def without_traces(table):
    return of_format_1(table).drop_columns(["trace_evaluations", "trace_utility", "host"])


@pytest.mark.parametrize(
    "convert", [pandas_frame, polars_frame, of_format_1, of_both_formats, without_traces]
)
def test_other_tables_give_the_same_results(convert):
    table = runs(
        cell([5, 80, 1000], solved=[True, False, False]),
        cell([3, 4, 9], **wrapper()),
        cell([1000] * 3, instance="h", optimum=None),
        cell([1000] * 3, instance="h", optimum=None, **wrapper()),
    )
    for name in analysis.__all__:
        assert getattr(analysis, name)(convert(table)).equals(getattr(analysis, name)(table))


def test_gaps_to_the_best_known_and_to_a_proven_bound():
    shared = {"optimum": None, "maximise": False}
    table = runs(
        cell([1000] * 2, objective=[100, 120], bound=[75, 60], **shared),
        cell([2000], objective=[80], budget=2000, **shared),
    )
    row, best = rows(analysis.summarise(table))
    assert (row["best_known"], row["mean_gap"], best["mean_gap"]) == (80, 30 / 80, 0)
    assert (row["best_bound"], row["proven_gap"], best["proven_gap"]) == (75, 0.375, None)


def test_a_summary_in_seconds():
    table = cell(
        [5, 5, 70],
        cpu_seconds=[1, 3, 10.01],
        cpu_limit=10.0,
        budget=UNLIMITED,
        solved=[True, True, False],
        timed_out=[False, False, True],
    )
    (row,) = rows(analysis.summarise(table, cost="seconds"))
    assert [row[k] for k in ("median_to_target", "par2", "ert")] == pytest.approx([3, 8, 7.005])
    assert rows(analysis.summarise(table))[0]["ert_high"] < 10**6
    with pytest.raises(InputError, match="Did you mean 'seconds'"):
        analysis.summarise(table, cost="second")


def test_an_overall_rank_never_mixes_protocols():
    table = runs(cell([1]), cell([1], problem="other", protocol="published"))
    assert analysis.rank(table)["problem"].to_pylist() == ["max_clique", "other"]


def test_no_rows_give_empty_tables_with_their_columns():
    for name in analysis.__all__:
        table = getattr(analysis, name)(cell([1]).slice(0, 0))
        assert (table.num_rows, table.column_names[0]) == (0, "problem")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("outputs/sat",), r"runner\.load"),
        ((cell([1]).drop_columns("seed"),), "lacks the columns seed"),
        ((cell([1]).drop_columns("n").append_column("n", [["x"]]),), "column n holds string"),
        ((cell([1]), "sch", "shc"), "Did you mean 'shc'"),
        ((cell([1]), "shc"), "both"),
        (
            (runs(cell([1]), cell([1], algorithm="ts", instance="h")), "ts", "shc"),
            "no runs to pair",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:Fewer runs")
def test_mistakes_are_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        analysis.compare(*arguments)
