"""The lines, exit codes and signals that competitions expect of a solver."""

import json
import signal
import subprocess

import numpy as np
import pytest

from algorithms.run.engine import Engine
from problems import Formula, Problem
from problems.formats.solutions import solution_text
from problems.function import FunctionProblem
from problems.sat import Sat
from runner.cli import main
from tests.runner.config.workspace import write
from tests.runner.sweeping import PATIENCE, RUNNER

REFUTED = "p cnf 40 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n"


@pytest.mark.parametrize(
    ("problem", "text", "options", "printed", "code"),
    [
        ("sat", "p cnf 2 2\n1 0\n-2 0\n", [], "s SATISFIABLE\nv 1 -2 0\n", 10),
        ("sat", "p cnf 0 0\n", [], "s SATISFIABLE\nv 0\n", 10),
        ("max_sat", "c nothing\n", [], "o 0\ns OPTIMUM FOUND\nv \n", 30),
        ("max_sat", "3 0\n", ["--algorithm", "max_sat_rounds"], "o 3\ns OPTIMUM FOUND\nv \n", 30),
        ("max_sat", "h 0\n", ["--algorithm", "highs"], "s UNSATISFIABLE\n", 20),
        ("sat", REFUTED, [], "s UNSATISFIABLE\n", 20),
        ("sat", REFUTED, ["--algorithm", "ts", "--budget", "9"], "s UNKNOWN\n", 0),
        ("max_sat", "h 1 0\nh -1 0\n3 2 0\n", [], "s UNSATISFIABLE\n", 20),
        ("max_sat", "h 1 0\n3 -1 0\n", [], "o 3\ns OPTIMUM FOUND\nv 1\n", 30),
        # A stated optimum is no proof.
        (
            "max_sat",
            "h 1 0\n3 -1 0\n",
            ["--algorithm", "ts", "--optimum", "3"],
            "o 3\ns SATISFIABLE\nv 1\n",
            10,
        ),
    ],
)
def test_the_status_and_the_exit_code(problem, text, options, printed, code, capsys):
    command = [
        "solve",
        problem,
        str(write("f.cnf" if problem == "sat" else "f.wcnf", text)),
        *options,
    ]
    assert (main([*command, "--competition"]), capsys.readouterr().out) == (0, printed)
    assert main([*command, "--json", "--exit-codes"]) == code
    assert (json.loads(capsys.readouterr().out)["ended_by"] == "infeasible") == (code == 20)


def test_the_format_follows_the_form_and_not_the_name():
    class Puzzle(Problem):
        n = 2

        def utility(self, subset):
            return 0

        def standard_forms(self):
            return [Sat(Formula.from_clauses(2, []))]

    subset = np.array([False, True])
    assert solution_text("puzzle", Puzzle(), subset) == "s SATISFIABLE\nv -1 2 0\n"
    assert solution_text("sat", FunctionProblem(sum, 2), subset) == "1\n2\n"


def test_sigterm_prints_the_best_answer():
    command = [*RUNNER, "solve", "max_cut", "random_cut:n200", "--time", "600", "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as solver:
        next(line for line in solver.stderr if " cut = " in line)
        for _ in range(2):  # As `timeout` sends it.
            solver.send_signal(signal.SIGTERM)
        answer = json.loads(solver.communicate(timeout=PATIENCE)[0])
    assert (answer["ended_by"], answer["feasible"], solver.returncode) == ("interrupted", True, 143)


@pytest.mark.parametrize(
    ("options", "printed", "code"),
    [
        (["--start", "2", "--exit-codes"], "o 5\ns SATISFIABLE\nv 01\n", 10),
        ([], "s UNKNOWN\n", 143),
    ],
)
def test_sigterm_while_compiling_prints_the_start(options, printed, code, capsys, monkeypatch):
    monkeypatch.setattr(Engine, "compile", lambda _: signal.raise_signal(signal.SIGTERM))
    file = str(write("f.wcnf", "h 1 2 0\n3 -1 0\n5 -2 0\n"))
    command = ["solve", "max_sat", file, "--algorithm", "max_sat_rounds", "--competition"]
    assert (main([*command, *options]), capsys.readouterr().out) == (code, printed)
