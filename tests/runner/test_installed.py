"""The habits of an installed package."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import runner
from runner.cli import main
from tests.runner.config.workspace import working_folder, write
from tests.runner.sweeping import CHECKOUT, without_report

__all__ = ["working_folder"]


def python(script):
    environment = os.environ | {"PYTHONPATH": str(CHECKOUT)}
    command = [sys.executable, "-c", script]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_the_command_prints_the_version_without_heavy_imports():
    script = "import atexit, sys; atexit.register(lambda: print('numpy' in sys.modules));"
    script += "sys.argv[1:] = ['--version']; from runner.__main__ import run; run()"
    assert python(script).stdout == f"compset-runner {runner.__version__}\nFalse\n"


def test_init_writes_a_folder_in_which_the_next_command_works(capsys, monkeypatch):
    assert main(["init", "my work"]) == 0
    _, folder, _, _, _, _, *arguments = shlex.split(capsys.readouterr().out.splitlines()[-1])
    monkeypatch.chdir(folder)
    assert without_report([*arguments, "problem=my_problem", "seeds=1", "budget=20"]) == 0
    stored = runner.load("outputs/my_experiment")
    assert set(stored["algorithm"].to_pylist()) == {"my_search", "shc", "ts"}
    assert main([*arguments, "dry_run=true"]) == 0


def test_init_overwrites_nothing(capsys):
    mine = write("my_search.py", "mine")
    assert main(["init", "."]) == 0
    assert mine.read_text() == "mine"
    assert Path("my_problem.py").is_file()
    assert "Kept  my_search.py" in capsys.readouterr().out
    assert main(["init", "my_search.py"]) == 2


def test_the_api_works_beside_files_with_the_names_of_our_packages():
    write("problems.py", "")
    write("algorithms/__init__.py", "")
    script = "import runner; runner.InputError; import algorithms.tabu, problems.kernels"
    assert python(script).stderr == ""
    message = python("import problems, runner; runner.load").stderr.splitlines()[-1]
    assert str(Path("problems.py").resolve()) in message
    assert "Rename it to my_problems.py" in message
