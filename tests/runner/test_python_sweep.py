import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import runner
from algorithms.compset import Compset
from algorithms.tabu import TabuSearch
from problems import Graph, Problem
from runner.cli import main
from runner.config.keywords import invocation_of
from runner.config.settings import read_request
from runner.planning.grid import plan_sweep
from runner.store.manifest import read_manifest
from tests.runner.config.workspace import ids, params, plan, working_folder, write
from tests.runner.sweeping import CHECKOUT

__all__ = ["working_folder"]

WEIGHTS = np.array([5.0, -3, 8, -1, -7, 2, -4, 6])
EDGES = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]
GRAPH = {"problem": "max_clique", "instances": "hamming6-2"}


def linear(subset, weights=WEIGHTS):
    return weights @ subset


def sampling(run, rate=0.5):
    while True:
        run.score(run.rng.random(run.n) < rate)


def quitter(run):
    run.score(run.start)


@pytest.fixture(autouse=True)
def no_report(monkeypatch, request):
    if "report" not in request.node.name:
        monkeypatch.setattr("runner.sweeping.show_results", lambda *_: None)


def sweep(**keys):
    usual = {"problem": linear, "n": 8} if "problem" not in keys else {}
    usual |= {"algorithms": sampling, "seeds": 2, "budget": 30, "output": "out"}
    return runner.sweep(**usual | {"executor": "local"} | keys)


def planned(**keys):
    return plan_sweep(read_request(invocation_of(keys)))


def test_keywords_make_the_cells_that_the_command_line_makes():
    typed = plan(
        "+experiment=max_clique instances=[hamming6-2] algorithms=[ts,compset_ts] budget=1e3 "
        "algorithm.ts.tenure=[3,5] problem.penalty=graded size=[3,4] include=[2] protocol=fair"
    )
    keys = {"instances": ["hamming6-2"], "algorithms": ("ts", "compset_ts"), "budget": 1e3}
    keys |= {"algorithm": {"ts": {"tenure": np.array([3, 5])}}, "problem.penalty": "graded"}
    given = planned(
        experiment="max_clique", size=range(3, 5), include=2, overrides="protocol=fair", **keys
    )
    assert ids(given) == ids(typed)
    assert len(given.cells) == 8


def test_it_writes_the_report_from_any_thread_and_returns_this_grid_alone():
    sweep(seeds=4, budget=20)
    with ThreadPoolExecutor(1) as pool:
        runs = pool.submit(sweep, seeds=2, first_seed=1, budget=20, focus=sampling).result()
    assert runs["seed"].to_pylist() == [1, 2]
    assert len(runner.load("out")) == 4
    assert "sampling" in Path("out/report.html").read_text()
    assert read_manifest("out")["invocations"][-1]["call"].startswith("runner.sweep(problem=linear")


def test_editing_a_function_makes_new_runs_for_it_alone(capsys):
    def mine(run):
        sampling(run, 0.2)

    first = sweep(algorithms=[mine, sampling])
    assert sweep(algorithms=[mine, sampling]) == first

    def mine(run):
        sampling(run, 0.3)

    second = sweep(algorithms=[mine, sampling])
    assert second.slice(2) == first.slice(2)
    assert not set(second["run_id"][:2]) & set(first["run_id"])
    assert [each["runs"] for each in read_manifest("out")["invocations"]] == [4, 0, 2]
    assert capsys.readouterr().err.count("New runs for mine:") == 1


def test_partials_objects_and_names():
    tabu = TabuSearch(tenure=3)
    given = [partial(sampling, rate=0.1), sampling, partial(sampling, rate=0.5), tabu, "sa"]
    grid = planned(**GRAPH, algorithms=[*given, Compset(search=tabu)])
    assert params(grid)[:2] == [("sampling", {"rate": 0.1}), ("sampling", {"rate": 0.5})]
    assert params(grid)[4][1]["search"] == params(grid)[2][1] == {"tenure": 3, "stagnation": 10}
    assert grid.cells[4].algorithm.base == "TabuSearch"
    assert [bool(cell.algorithm.modules) for cell in grid.cells] == [True, True] + [False] * 3

    named = {"a": sampling, "b": tabu, "c": "ts", "compset_b": "compset_b"}
    settings = {"a": {"rate": [0.2, 0.3]}, "b": {"tenure": 9}, "ts": {"tenure": 8}}
    found = params(planned(**GRAPH, algorithms=named, algorithm=settings))
    assert [name for name, _ in found] == ["a", "a", "b", "c", "compset_b"]
    assert [found[2][1]["tenure"], found[3][1]["tenure"]] == [9, 8]
    assert found[4][1]["search"] == found[2][1]


def test_data_in_a_partial_decides_the_cell_and_stays_out_of_the_columns():
    one, same, other = (
        planned(problem=partial(linear, weights=weights), n=8, algorithms="ts")
        for weights in (WEIGHTS, WEIGHTS.copy(), -WEIGHTS)
    )
    assert ids(one) == ids(same) != ids(other)
    assert json.loads(one.cells[0].instance.problem_params) == {"weights": "ndarray"}


def test_a_problem_may_be_a_class():
    class Degrees(Problem):
        data_type = Graph

        def __init__(self, graph, bonus=1):
            self.graph, self.n, self.bonus = graph, graph.n, bonus

        def utility(self, subset):
            return self.graph.edges_within(subset) - self.bonus * int(subset.sum())

    runs = sweep(problem={"name": Degrees, "bonus": [1, 5]}, instances={"g": EDGES}, budget=200)
    assert runs["objective"].to_pylist() == [-2, -2, -16, -16]


def test_a_function_survives_a_built_in_of_its_name():
    def ts(run):
        sampling(run)

    grid = planned(**GRAPH, algorithms=[ts, "builtin-ts"])
    assert params(grid) == [("ts", {}), ("ts", {"tenure": 5, "stagnation": 10})]


def test_instances_as_objects_have_stable_names():
    def names(instances):
        grid = planned(problem="max_clique", instances=instances, algorithms="ts")
        return [cell.instance.instance_name for cell in grid.cells]

    first, second, _ = names([EDGES, EDGES[1:], "hamming6-2"])
    assert names([EDGES[1:], EDGES]) == [second, first]
    assert names({"${mine}": EDGES, "v1.2": "hamming6-2"}) == ["${mine}", "v1.2"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"seed": 3}, "Did you mean 'seeds'"),
        ({"ts": {"tenure": 3}}, "algorithm.ts.tenure=3"),
        ({"algorithms": [lambda run: 1, lambda run: 2]}, "Name them with a dict"),
        ({"algorithms": [3]}, "a name, a function or an Algorithm, not this int"),
        ({"algorithms": lambda: 1}, "must take the run first"),
        ({"algorithm": sampling}, "algorithms="),
        ({"algorithm": {"sampling": {"rat": 1}}}, "algorithm.sampling.rate"),
        ({"budget": object()}, "budget takes numbers"),
        ({"problem": linear}, "add n=50"),
        ({"problem": "max_clique", "instances": EDGES}, r"instances=\[data\]"),
        ({"size": 9}, "linear-8: size=9, but there are 8"),
        ({"min_size": 3, "max_size": 2}, "min_size=3 is above max_size=2"),
        ({"include": [8]}, "8, which is no element. They are 0 to 7"),
        (GRAPH | {"include": [1], "exclude": [1]}, "both hold element 1"),
    ],
)
def test_a_mistake_is_an_input_error_before_anything_is_written(keys, message):
    with pytest.raises(runner.InputError, match=message):
        sweep(**keys)
    assert not Path("out").exists()


def test_a_failing_function_shows_its_traceback_and_fails_only_its_runs(capsys):
    def broken(run):
        return 1 / 0

    assert set(sweep(algorithms=[broken, sampling])["algorithm"].to_pylist()) == {"sampling"}
    assert "return 1 / 0" in capsys.readouterr().err
    with pytest.raises(runner.InputError, match="No run succeeded"):
        sweep(algorithms=broken)


def test_giving_up_is_announced(capsys):
    sweep(algorithms=[quitter, sampling])
    told = capsys.readouterr().err
    assert "quitter gave up in 2 runs" in told
    assert "sampling gave up" not in told


def test_an_interrupt_loses_nothing(tmp_path):
    def interrupting(run):
        marks = tmp_path / "marks"
        with marks.open("a") as file:
            file.write("x")
        if marks.stat().st_size == 3:
            os.kill(os.getpid(), signal.SIGINT)
            while True:
                run.score(run.start)
        run.score(run.start)

    keys = {"algorithms": interrupting, "seeds": 5, "budget": 1e12}
    keys |= {"executor": {"name": "local", "workers": 1}}
    with pytest.raises(KeyboardInterrupt):
        sweep(**keys)
    assert len(runner.load("out")) == 2
    assert len(sweep(**keys)) == 5
    assert read_manifest("out")["invocations"][-1]["runs"] == 3


def test_verify_says_what_it_cannot_rebuild(capsys):
    write("mine/problem/sized.yaml", "_target_: sized.count\nn: 6\n")
    write("mine/sized.py", "def count(subset):\n    return subset.sum()\n")
    settings = {"sampling": {"rate": 0.3}}
    sweep(problem="sized", config_dir="mine", algorithms=[sampling, "shc"], algorithm=settings)
    sweep()
    assert main(["merge", "out", "--output", "joined"]) == main(["status", "joined"]) == 0
    assert main(["verify", "joined"]) == 0
    out = capsys.readouterr().out
    assert "6 runs checked, 4 re-scored, 2 replayed" in out
    assert "2 runs of sampling could not be replayed" in out
    assert "given in Python: linear" in out


def test_constrained_runs_match_brute_force():
    runs = sweep(algorithms="ts", size=[2, 3], include=[0], exclude=[4], budget=300).to_pylist()
    assert len(runs) == 4
    for run, size in zip(runs, (2, 2, 3, 3), strict=True):
        allowed = (part for part in combinations(range(8), size) if 0 in part and 4 not in part)
        assert run["objective"] == min(WEIGHTS[list(part)].sum() for part in allowed)
        assert json.loads(run["constraints"]) == {"size": size, "include": [0], "exclude": [4]}


def test_elements_are_named_by_their_labels_or_from_1():
    keys = {"problem": "max_clique", "algorithms": "ts"}
    by_label = planned(**keys, instances=[EDGES], include="d", start=[False, False, True, True])
    assert by_label.cells[0].constraints.as_dict() == {"include": [3], "start": [2, 3]}
    by_number = planned(**keys, instances="hamming6-2", exclude=[1, 64])
    assert by_number.cells[0].constraints.exclude == (0, 63)


SCRIPT = """
    import numpy as np
    import runner
    import helpers

    def mine(run):
        while True:
            run.score(helpers.draw(run))

    open("helpers.py", "w").write("raise SystemExit")  # What is in memory must run.
    weights = np.arange(8) - 3.5
    runs = [
        runner.sweep(problem=lambda s: weights @ s, n=8, algorithms=mine, seeds=3, budget=20,
                     executor={"name": name, "workers": 1}, output=name)
        .select(["run_id", "solution", "trace_utility"])
        for name in ("ray", "local")
    ]
    assert runs[0] == runs[1] and len(runs[0]) == 3
"""


@pytest.mark.slow
def test_functions_of_a_script_run_on_ray_beside_a_file_called_problems():
    write("problems.py", "raise SystemExit")
    write("helpers.py", "def draw(run):\n    return run.rng.random(run.n) < 0.5\n")
    environment = os.environ | {"PYTHONPATH": str(CHECKOUT)}
    subprocess.run([sys.executable, write("script.py", SCRIPT)], env=environment, check=True)


@pytest.mark.slow
def test_a_notebook_shows_progress_and_the_report(monkeypatch):
    import nbclient
    import nbformat

    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT))
    function = "def mine(run):\n    while True:\n        run.score(run.rng.random(run.n) < 0.5)"
    call = (
        "runs = runner.sweep(problem=lambda s: s.sum(), n=8, algorithms=[mine], seeds=2, "
        "budget=20, executor='local', output='out')"
    )
    cells = ["import runner", function, call, f"# Moved.\n{function}\n{call}"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.execute(notebook, kernel_name="python3")
    bar, page = (each.data["text/html"] for each in notebook.cells[2].outputs if "data" in each)
    assert bar == ""
    assert page.startswith("<iframe srcdoc=") and "mine" in page
    assert "2 already stored, 0 to run" in notebook.cells[3].outputs[0].text
