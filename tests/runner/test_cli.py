import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import runner
from runner.cli import main
from runner.commands import COMMANDS
from runner.request.keys import GridKeys, keys_of
from tests.runner.config.workspace import GRAPH, TRIANGLE_AND_TAIL, working_folder, write

__all__ = ["working_folder"]


@pytest.fixture
def run(capsys):
    def run(command):
        code = main(shlex.split(command))
        return code, *capsys.readouterr()

    return run


def test_help_is_light_and_cannot_be_shadowed():
    for name in ("problems.py", "argparse.py", "conf/__init__.py"):
        write(name, "raise RuntimeError")
    command = [sys.executable, "-X", "importtime", "-m", "runner", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "runner.cli" in imported
    assert not imported & {"hydra", "yaml", "numpy", "numba", "pyarrow", "ray", "rich"}
    assert "vertex_cover" in done.stdout


def test_help_fits_a_terminal_and_lists_everything(run):
    write("mine/problem/own.yaml", "# " + "A long story. " * 9)
    code, out, _ = run("--help --config-dir mine")
    assert code == 0
    assert max(map(len, out.splitlines())) <= 80
    for word in (*COMMANDS, *keys_of(GridKeys), "compset_<descent>", "ablation", "A long story."):
        assert word in out


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"runner {command}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "Say what to run"),
        ("repor out", "Did you mean 'report'"),
        (f"{GRAPH} budget=0", "budget must be"),
        (f"{GRAPH} algorithm.ts.tenur=1 --cfg job", "algorithm.ts.tenure"),
        ("solve sat missing.cnf", "missing.cnf"),
        ("check", "--config-dir"),
    ],
)
def test_bad_input_is_one_message_and_leaves_nothing(run, command, message):
    code, out, err = run(command)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert message in err
    assert not list(Path().iterdir())


def test_ctrl_c_exits_with_130(run, monkeypatch):
    def interrupt(arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("runner.commands.sweep.main", interrupt)
    assert run(GRAPH)[0] == 130


def test_cfg_job_prints_the_settings_without_reading_instances(run):
    shown = yaml.safe_load(run("problem=sat instances=missing.cnf budget=1e3 --cfg job")[1])
    assert (shown["budget"], shown["algorithm"]["ts"]["tenure"]) == (1000, 9)
    assert yaml.safe_load(run("--cfg job")[1])["algorithm"]["ts"]["tenure"] == 5


def test_several_experiments_are_a_sweep_each(run):
    code, out, _ = run("-m +experiment=max_clique,vertex_cover instances=hamming6-2 dry_run=true")
    assert code == 0
    assert "outputs/max_clique" in out
    assert "outputs/vertex_cover" in out
    assert not Path("outputs").exists()


def test_a_sweep_stores_what_load_reads(run):
    assert run(f"{GRAPH} algorithms=shc seeds=2 budget=1e4 executor=local")[0] == 0
    assert sorted(runner.load("outputs/max_clique")["seed"].to_pylist()) == [0, 1]


def test_solve_prints_an_object_for_each_instance(run):
    write("graphs/a.clq", TRIANGLE_AND_TAIL)
    write("graphs/b=c é.txt", "7 9\n")
    code, out, _ = run("solve max_clique graphs --algorithm shc --budget 1e3 --json")
    first, second = map(json.loads, out.splitlines())
    wanted = {"n": 4, "objective": 3, "feasible": True, "evaluations": 1000, "solution": [1, 2, 3]}
    assert code == 0
    assert first.items() >= wanted.items()
    assert second["solution"] == [7, 9]


def test_solve_says_when_nothing_is_feasible(run):
    write("f.cnf", "p cnf 1 2\n1 0\n-1 0\n")
    _, out, _ = run("solve sat --budget 50 f.cnf --algorithm shc algorithm.shc.stagnation=3")
    assert out.startswith("f: no feasible subset was found.")


def test_solve_shows_the_users_traceback(run):
    write("mine/problem/own.yaml", "_target_: own_code.utility")
    write("mine/own_code.py", "def utility(subset):\n    return {}['key']\n")
    code, _, err = run("solve own problem.n=4 --config-dir mine")
    assert code == 2
    assert "Your utility" in err
    assert 'own_code.py", line 2, in utility' in err
    assert err.count('File "') == 1
