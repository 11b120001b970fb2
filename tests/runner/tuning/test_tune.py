"""Tuning, on searches whose cost is a known function of their parameters."""

import json
import os
import shlex
import signal
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import runner
from problems.errors import InputError
from runner.cli import main
from runner.tuning import training
from tests.runner.config.workspace import params, plan, working_folder, write
from tests.runner.sweeping import results, stored_rows, without_report

__all__ = ["working_folder"]

FORMULAS = "instances=[" + ",".join(f"planted_sat:n20:seed{seed}" for seed in range(4)) + "]"
TABU = f"problem=sat {FORMULAS} 'algorithm.ts.tenure=interval(1,9)' executor=local output=out"


def ones(subset):
    return int(subset.sum())


def bowl(run, width=40, shape="round"):
    """Succeeds soonest at a width of 12."""
    if shape == "broken":
        raise ValueError("no such shape")
    for _ in range(2 * abs(width - 12) + int(run.rng.integers(3))):
        run.score(np.ones(run.n, bool))
    run.score(np.zeros(run.n, bool))


def plateau(run, height=6):
    while True:
        run.score(np.arange(run.n) < height)


def planner(run, share=0.5):
    for _ in range(int(share * run.budget)):
        run.score(np.ones(run.n, bool))
    run.score(np.zeros(run.n, bool))


def tune(function=bowl, spaces=None, **keys):
    spaces = {function.__name__: spaces or {"width": "interval(1,60)"}}
    usual = {"problem": ones, "n": 8, "optimum": 0, "algorithms": [function], "algorithm": spaces}
    usual |= {"seeds": 15, "budget": 200, "trials": 8, "executor": "local", "output": "out"}
    with mock.patch("runner.sweeping.show_results"):
        return runner.tune(**usual | keys)


def command(text):
    return without_report(["tune", *shlex.split(text)])


def test_it_finds_the_best_setting_and_spends_little_on_the_others(capsys):
    tuned = tune(trials=32)
    assert abs(tuned.parameters["bowl"]["width"] - 12) <= 1
    rows = stored_rows("out/training")
    assert len({row["params"] for row in rows}) == 33
    finalists = {row["params"] for row in rows if row["budget"] == 200}
    assert len(finalists) <= 1 + 4 * 3  # The default, and a third of each eight.
    assert any(row["budget"] < 20 and not row["solved"] for row in rows)
    assert set(tuned.runs["seed"].to_pylist()) == set(range(15))
    assert min(row["seed"] for row in rows) >= 15
    printed = capsys.readouterr()
    assert "Verdict: better on 1, undecided on 0 and worse on 0" in printed.out
    assert "only the seeds are split" in printed.err
    again = tune(
        algorithms=tuned.algorithms,
        algorithm={"tuned_bowl": {"width": "choice(30)"}},
        output="again",
    )
    assert again.parameters["tuned_bowl"] == tuned.parameters["bowl"]


def test_the_default_wins_from_outside_the_space(capsys):
    tuned = tune(spaces={"width": "range(50,56,2)"})
    assert tuned.parameters == {"bowl": {"width": 40}}
    printed = capsys.readouterr()
    assert "none beat the default" in printed.out
    assert "3 of 8 settings tried" in printed.err


def test_without_a_target_the_objective_decides(capsys):
    tuned = tune(plateau, {"height": "choice(2,4,7)"}, optimum=None, budget=5)
    assert tuned.parameters == {"plateau": {"height": 2}}
    assert "-4.00 (95% over seeds: -4.00 to -4.00)" in " ".join(capsys.readouterr().out.split())


def test_a_search_that_plans_by_its_budget_is_not_capped(capsys):
    tune(planner, {"share": "interval(0.01,0.9)"}, trials=16)
    assert "none is cut short" in capsys.readouterr().err
    rows = stored_rows("out/training")
    assert len({row["params"] for row in rows if row["budget"] < 200}) == 1


def test_a_setting_that_fails_loses_and_a_default_that_fails_ends_it(capsys):
    tuned = tune(spaces={"shape": "choice(broken,round)", "width": "choice(12)"})
    assert tuned.parameters == {"bowl": {"shape": "round", "width": 12}}
    assert "1 setting lost by a failed run" in capsys.readouterr().err
    with pytest.raises(InputError, match="fails with its default"):
        tune(spaces={"shape": "broken", "width": "choice(12)"})


@pytest.mark.slow
def test_an_interrupted_tuning_ends_as_an_undisturbed_one_on_other_workers():
    whole = tune(trials=20, output="whole", executor={"name": "local", "workers": 1})
    remember, calls = training.Training._remember, iter(range(10**6))

    def interrupting(self, rows):
        remember(self, rows)
        if next(calls) == 8:
            os.kill(os.getpid(), signal.SIGINT)

    with mock.patch.object(training.Training, "_remember", interrupting):  # noqa: SIM117
        with pytest.raises(KeyboardInterrupt):
            tune(trials=20)
    assert 0 < len(results("out/training")) < len(results("whole/training"))
    assert tune(trials=20).parameters == whole.parameters
    assert results("out/training") == results("whole/training")
    with mock.patch.object(training, "start_executor", side_effect=AssertionError):
        assert tune(trials=20).parameters == whole.parameters


def test_each_algorithm_gets_a_variant_that_a_sweep_can_name(capsys):
    assert command(f"{TABU} 'algorithms=[ts,compset_ts]' trials=3 seeds=3 budget=2000") == 0
    printed = capsys.readouterr().out
    trained, tested = stored_rows("out/training"), stored_rows("out/test")
    for name in ("ts", "compset_ts"):
        assert len({row["params"] for row in trained if row["algorithm"] == name}) == 4
    seen, unseen = ({row["instance"] for row in rows} for rows in (trained, tested))
    assert len(seen) == len(unseen) == 2 and not seen & unseen

    hints = [line for line in printed.splitlines() if "--config-dir" in line]
    assert len(hints) == 2
    for hint in hints:
        (name, setting), *_ = params(named := plan(f"problem=sat {FORMULAS} budget=2000 {hint}"))
        assert setting["stagnation"] == 20  # What sat sets, and not the algorithm's own file.
        stored = {row["cell_id"] for row in tested if row["algorithm"] == name}
        assert len(stored & {cell.cell_id for cell in named.cells}) == 2
        assert setting in [json.loads(row["params"]) for row in trained]
    assert main(["verify", "out/test"]) == main(["verify", "out/training"]) == 0


def test_a_variant_finds_the_code_beside_a_plug_in(capsys):
    write("mine/algorithm/level.yaml", "_target_: levels.level")
    write("mine/algorithm/levels.py", "def level(run, k=6):\n    run.score([k > 3] * run.n)")
    keys = "--config-dir mine problem=max_clique instances=[hamming6-2] executor=local"
    assert command(f"{keys} algorithm.level.k=2,7 seeds=2 output=out") == 0
    hint = capsys.readouterr().out.splitlines()[-1]
    assert params(plan(f"{keys} {hint}")) == [("tuned_level", {"k": 2})]


@pytest.mark.parametrize(
    ("key", "written", "shown"),
    [
        ("ts.tenure", "interval(0.5,9.5)", "whole numbers from 1 to 9"),
        ("ts.tenure", "tag(log,interval(1,1e3))", "whole numbers from 1 to 1000 on a log scale"),
        ("ts.tenure", "range(2,20,2)", "9 values from 2 to 18"),
        ("ts.tenure", "3,5", "one of 3, 5"),
        ("probsat.cb", "interval(2,4)", "numbers from 2 to 4"),
        ("probsat.cb", "int(interval(2,4))", "whole numbers from 2 to 4"),
    ],
)
def test_a_dry_run_shows_the_space(key, written, shown, capsys):
    assert command(f"problem=sat {FORMULAS} 'algorithm.{key}={written}' dry_run=true") == 0
    assert f"  {key}: {shown}\n" in capsys.readouterr().err
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ("'algorithm.ts.tenur=interval(1,5)'", "algorithm.ts.tenure"),
        ("'algorithm.tss.tenure=interval(1,5)'", "algorithm.ts"),
        ("'algorithm.compset_ts.tenure=interval(1,5)'", "Set algorithm.ts.KEY"),
        ("'algorithm.ts.tenure=interval(5,1)'", "smaller one first"),
        ("'algorithm.ts.tenure=interval(1.2,1.8)'", "holds none"),
        ("'algorithm.ts.tenure=tag(log,interval(0,5))'", "above 0"),
        ("'algorithm.ts.tenure=tag(ln,interval(1,5))'", "the one tag is log"),
        ("'algorithm.ts.tenure=interval(1'", "Cannot read"),
        ("'algorithm.ts.tenure=range(1,9,0)'", "step"),
        ("'algorithm.ts.tenure=interval(-9,-1)' seeds=1", "Every setting was refused"),
        ("algorithm.ts.stagnation=[3,5]", "choice(3,5,9)"),
        ("'budget=interval(1,5)'", "only algorithm.NAME.KEY"),
        ("algorithms=[shc]", "not among the algorithms"),
        ("problem=[sat,max_sat]", "one problem"),
        ("trials=0", "at least 1"),
        ("test_share=1", "below 1"),
        ("cost=second", "seconds"),
        ("shard=0/2", "no shards"),
    ],
)
def test_a_mistake_is_named(mistake, message, capsys):
    assert command(f"{TABU} {mistake}") == 2
    assert message in capsys.readouterr().err.splitlines()[-1]


@pytest.mark.parametrize(
    ("space", "best"), [("choice(null,5)", None), ("sort(range(3,9,4),reverse=true)", 7)]
)
def test_any_sweep_function_gives_a_space(space, best):
    def search(run, cap=3):
        bowl(run, 12 if cap == best else 40)

    assert tune(search, {"cap": space}).parameters == {"search": {"cap": best}}


def test_the_words_of_a_choice_are_read_as_the_parameter_takes_them():
    def search(run, version: str = "1.9", rate=1.0):
        bowl(run, 12 + 14 * (version != "1.10") + 14 * (rate != 2000))

    tuned = tune(search, {"version": "choice(1.1,1.10)", "rate": "choice(1,2e3)"})
    assert tuned.parameters == {"search": {"version": "1.10", "rate": 2000}}


def test_a_file_of_the_user_is_not_overwritten(capsys):
    mine = write("out/algorithm/tuned_ts.yaml", "mine: 1")
    assert command(TABU) == 2
    assert "would be overwritten" in capsys.readouterr().err
    assert mine.read_text() == "mine: 1"


@pytest.mark.slow
def test_ray_starts_once_for_the_training_and_gives_the_same_runs(capsys):
    assert tune(trials=16, executor="ray").parameters == tune(trials=16, output="here").parameters
    assert capsys.readouterr().err.count("Starting Ray") == 2  # The other is for the test.
    assert results("out/training") == results("here/training")
