import json
import shutil
import subprocess
import sys

import pytest

import runner
from runner.store.reading import missing_runs, read_errors, read_manifest
from tests.runner.sweeping import SCRIPTED, Sweep, results, snapshot, stored_rows

PATH_GRAPH = "p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n"


@pytest.fixture
def sweep(tmp_path):
    return Sweep(tmp_path)


def runs_of_last_invocation(sweep):
    return read_manifest(sweep.output)["invocations"][-1]["runs"]


def test_rows_do_not_depend_on_workers_order_or_instalments(sweep):
    expected = sweep.undisturbed(**{"executor.workers": 1})
    assert sweep.run(seeds=5, first_seed=7, instances="[planted_clique:n50:seed2]") == 0
    reordered = "[planted_clique:n50:seed2,planted_clique:n60:seed1]"
    assert sweep.run(instances=reordered, **{"executor.workers": 5}) == 0
    assert runs_of_last_invocation(sweep) == 24 - 5
    assert results(sweep.output) == expected


def test_the_same_command_again_runs_nothing(sweep, capsys):
    sweep.run()
    before = snapshot(sweep.output / "runs")
    assert sweep.run() == 0
    assert snapshot(sweep.output / "runs") == before
    assert "24 already stored, 0 to run" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "new_runs"),
    [
        ({"seeds": 15}, 6),
        ({"algorithms": "[compset_shc,shc]"}, 24),
        ({"budget": 21}, 24),
        ({"protocol": "published"}, 24),
        ({"algorithm.shc.stagnation": 3}, 24),
    ],
)
def test_a_change_runs_only_the_difference(sweep, change, new_runs):
    sweep.run()
    before = stored_rows(sweep.output)
    sweep.run(**change)
    after = stored_rows(sweep.output)
    assert runs_of_last_invocation(sweep) == new_runs
    assert len({row["run_id"] for row in after}) == len(after) == 24 + new_runs
    assert all(row in after for row in before)


def test_an_instance_counts_by_content_not_by_name(sweep, tmp_path):
    first = tmp_path / "first.clq"
    first.write_text(PATH_GRAPH)
    sweep.run(instances=f"[{first}]")
    second = first.rename(tmp_path / "second.clq")
    sweep.run(instances=f"[{second}]")
    assert runs_of_last_invocation(sweep) == 0
    assert set(runner.load(sweep.output)["instance"].to_pylist()) == {"second"}
    second.write_text(PATH_GRAPH.replace("e 3 4", "e 1 3"))
    sweep.run(instances=f"[{second}]")
    assert runs_of_last_invocation(sweep) == 12


def test_an_edited_plugin_makes_new_runs(tmp_path):
    plugins = shutil.copytree(SCRIPTED, tmp_path / "plugins")
    sweep = Sweep(tmp_path, plugins=plugins)
    sweep.run()
    with (plugins / "scripted_clique.py").open("a") as source:
        source.write("EDITED = True\n")
    sweep.run()
    assert runs_of_last_invocation(sweep) == 24


def test_a_failed_run_is_recorded_and_tried_again(sweep, capsys):
    expected = sweep.undisturbed()
    sweep.cue(**{"raise": [expected[5]["solution"]]})
    assert sweep.run() == 1
    assert "RuntimeError: as scripted" in capsys.readouterr().err
    assert results(sweep.output) == expected[:5] + expected[6:]
    record = json.loads((sweep.output / "errors" / f"{expected[5]['run_id']}.json").read_text())
    assert read_errors(sweep.output) == [record]
    assert (record["seed"], record["instance"]) == (5, expected[5]["instance"])
    assert "scripted_clique.py" in record["traceback"]
    assert missing_runs(sweep.output) == {expected[5]["cell_id"]: 1}

    sweep.cue()
    assert sweep.run() == 0
    assert results(sweep.output) == expected
    assert not list(sweep.output.glob("errors/*"))


def test_the_failure_limit_ends_a_hopeless_sweep(tmp_path, capsys):
    sweep = Sweep(tmp_path, seeds=200)
    sweep.cue(**{"raise": [row["solution"] for row in sweep.undisturbed()]})
    assert sweep.run(max_failures=5, **{"executor.workers": 1}) == 1
    assert 5 <= len(read_errors(sweep.output)) <= 15
    assert "Stopped at max_failures=5" in capsys.readouterr().err


def test_the_runs_of_a_damaged_part_are_redone(sweep):
    sweep.run()
    expected = results(sweep.output)
    next(sweep.output.glob("runs/*")).write_bytes(b"PAR1")
    assert sweep.run() == 0
    assert results(sweep.output) == expected


def test_a_dry_run_counts_and_writes_nothing(sweep, capsys):
    sweep.run(dry_run="true")
    assert not sweep.output.exists()
    sweep.run()
    before = snapshot(sweep.output)
    sweep.run(dry_run="true", seeds=20)
    assert "40 runs of 2 cells: 24 done, 0 failed, 16 missing." in capsys.readouterr().out
    assert snapshot(sweep.output) == before


def test_a_local_sweep_ends_with_its_report_and_never_imports_ray(sweep):
    program = "import sys; from runner.cli import main; main(); print('ray' in sys.modules)"
    command = [sys.executable, "-c", program, *sweep.arguments()]
    lines = subprocess.check_output(command, text=True).splitlines()
    assert lines[-2:] == [f"Report:  {sweep.output / 'report.html'}", "False"]
    assert (sweep.output / "report.html").exists()
    assert "scripted" in (sweep.output / "config.yaml").read_text()
