"""A user's specialist for a user's problem, from the grid to the stored rows."""

import shlex
from pathlib import Path

import pytest

import runner
from problems.errors import InputError
from runner.checking import pairs_to_check
from runner.config.library import Library
from runner.store.reading import read_manifest
from runner.verification.audit import audit
from tests.runner.config.workspace import GRAPH, plan, write
from tests.runner.sweeping import without_report


@pytest.fixture(autouse=True)
def plug_ins(working_folder):
    write("mine/problem/ones.yaml", "_target_: filling.Ones\nn: 6\n")
    write("mine/algorithm/fill.yaml", "_target_: filling.Fill\n")
    write(
        "mine/filling.py",
        """
        from algorithms import Descent, Specialist
        from problems import Problem

        class Ones(Problem):
            def __init__(self, n):
                self.n, self.maximise, self.objective_name = n, True, "ones"
            def objective(self, subset):
                return int(subset.sum())
            def target(self, optimum):
                return 100 - 2 * optimum
            def utility(self, subset):
                return self.target(self.objective(subset))

        class Filler:
            def descend(self, run):
                run.prove(100 - 2 * len(run.subset))
                for element in range(len(run.subset)):
                    if not run.subset[element]:
                        run.flip(element)
                        run.step(run.utility() - 2)

        class Fill(Specialist, Descent):
            serves = (Ones,)
            def declines(self, problem):
                return "it needs an even size" if problem.n % 2 else None
            def descent(self, n):
                return Filler()
        """,
    )


def test_a_grid_skips_what_does_not_fit_with_one_note(capsys):
    cells = plan("-cd mine problem=ones problem.n=[5,6] algorithms=[shc,fill]").cells
    assert [cell.algorithm.name for cell in cells] == ["shc", "shc", "fill"]
    (note,) = capsys.readouterr().err.splitlines()
    assert "fill on ones-5 (it needs an even size)" in note
    with pytest.raises(
        InputError, match=r"nothing to run.\n.* fill on max_clique \(it serves only Ones\)"
    ):
        plan(f"-cd mine {GRAPH} algorithms=fill")


def test_check_takes_it_to_its_own_problem_and_into_compset():
    library = Library.including(["mine"])
    pairs = list(map(str, pairs_to_check(library, ["fill"])))
    assert pairs == ["fill on ones, ones-6", "compset_fill on ones, ones-6"]
    with pytest.raises(InputError, match="declines every sample"):
        pairs_to_check(library, ["fill", "problem.n=5"])


def test_its_rows_tell_what_it_counts_and_proves():
    command = "-cd mine problem=ones algorithms=[fill,shc] seeds=1 cpu_limit=0.05 executor=local"
    assert without_report(shlex.split(f"{command} output=out")) == 0
    fill, shc = runner.load("out").sort_by("algorithm").to_pylist()
    assert (fill["counts"], fill["ended_by"], fill["bound"]) == ("moves", "proof", 6)
    assert (shc["counts"], shc["ended_by"], shc["bound"]) == ("evaluations", "time", None)
    assert (fill["maximise"], fill["objective_name"]) == (True, "ones")
    assert [cell["plugin"] for cell in read_manifest("out")["cells"]] == [True, False]
    checked = audit(Path("out"), sample_size=2, seed=0)
    assert (checked.findings, checked.rescored, checked.replayed) == ([], 2, 0)
