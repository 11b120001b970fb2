"""What one entry point takes, the others take, and Python's values arrive as they were given."""

import inspect
import json
import os
import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import matplotlib.figure
import numpy as np
import pytest
import yaml

import runner
from problems import Graph, Problem, SetSystem
from problems.function import FunctionProblem
from problems.max_clique import MaxClique
from problems.set_cover import SetCover
from runner.cli import main
from runner.config import rebuild_plan
from runner.plan import UNLIMITED
from runner.request.keys import GridKeys, SolveKeys, SweepKeys, TuneKeys, defaults_of, keys_of
from runner.solving.tasks import prepare
from tests.everything import PROBLEM_NAMES, sample
from tests.runner.config.workspace import GRAPH, ids, plan, working_folder, write
from tests.runner.sweeping import CHECKOUT
from tests.runner.test_python_sweep import linear, planned, sampling

__all__ = ["working_folder"]

EDGES = [(0, 1), (1, 2), (0, 2), (2, 3)]
TRIANGLE = Graph.from_edges(4, EDGES)
ODD_TEXT = ["???", "${x}", "${seeds}", "\\${x}", "${", "1.10", "null"]


def sweep(**keys):
    usual = {"algorithms": sampling, "seeds": 2, "budget": 200, "output": "out"}
    return runner.sweep(**usual | {"executor": "local", "report": False} | keys)


def solve(*arguments, **keys):
    return runner.solve(*arguments, **{"budget": 2000, "progress": False} | keys)


class Sensors(Problem):
    """The fewest corners from which every street is seen."""

    data_type = Graph

    def __init__(self, graph, price=1):
        self.n, self.price = graph.n, price
        self.streets = np.column_stack(graph.arcs())

    def feasible(self, subset):
        return bool(subset[self.streets].any(axis=1).all())

    def utility(self, subset):
        return self.price * int(subset.sum()) + 1000 * (not self.feasible(subset))

    def standard_forms(self):
        rows = np.arange(len(self.streets)).repeat(2)
        sets = SetSystem.from_pairs(
            len(self.streets), [self.price] * self.n, rows, self.streets.flat
        )
        return [SetCover(sets)]


@pytest.mark.parametrize("text", ODD_TEXT)
def test_text_from_python_is_only_text(text):
    def noting(run, tag="default"):
        Path("seen").write_text(tag)
        run.score(run.start)

    keys = {"problem": "max_clique", "instances": {text: [(text, "b")]}, "include": [text]}
    runs = sweep(**keys, algorithms={text: noting}, algorithm={text: {"tag": text}}, focus=text)
    seen = [Path("seen").read_text(), json.loads(runs["params"][0].as_py())["tag"]]
    assert {*seen, runs["instance"][0].as_py(), runs["algorithm"][0].as_py()} == {text}
    assert solve("max_clique", [(text, "b"), ("c", "d")], include=text).solution in (
        [text, "b"],
        ["b", text],
    )


@pytest.mark.parametrize("text", ODD_TEXT)
def test_and_the_stored_config_gives_it_back(text):
    write("mine/problem/tagged.yaml", "_target_: tagged.cost\nn: 3\n")
    write("mine/tagged.py", "def cost(subset, tag=''):\n    return len(tag)\n")
    grid = planned(config_dir="mine", problem={"name": "tagged", "tag": text}, algorithms="ts")
    assert json.loads(grid.cells[0].instance.problem_params) == {"tag": text}
    assert ids(rebuild_plan(grid.config_yaml)) == ids(grid)


@pytest.mark.parametrize(
    ("output", "folder"),
    [("a${x}", "a${x}"), ("???", "???"), ("a${seeds}", "a20"), (Path("a${seeds}"), "a${seeds}")],
)
def test_only_an_output_that_names_settings_is_a_template(output, folder):
    assert str(planned(problem=linear, n=8, output=output).output) == folder


def test_files_see_what_python_has_set():
    write("mine/experiment/tied.yaml", "algorithm: {ts: {tenure: '${seeds}'}}\nalgorithms: ts\n")
    grid = planned(experiment="tied", config_dir="mine", problem=linear, n=8, seeds=7)
    assert grid.cells[0].algorithm.built.tenure == 7


def test_keywords_alone_need_no_hydra():
    script = "import sys, runner; runner.solve(sum, n=3); sys.exit('hydra' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], cwd=CHECKOUT, check=True)


def test_solve_takes_a_name_a_class_or_an_object_alike():
    by_name = solve("max_clique", EDGES)
    for found in (solve(MaxClique, EDGES), solve(MaxClique(TRIANGLE))):
        assert (found.solution, found.algorithm) == ([0, 1, 2], by_name.algorithm)
    assert solve(MaxClique(TRIANGLE), exclude=0, labels=range(4)).objective == 2
    assert solve({"name": lambda s, by: by * linear(s), "by": -1}, n=8).objective == -21
    assert solve(FunctionProblem(linear, 8), maximise=True).objective == 21


@pytest.mark.parametrize("name", PROBLEM_NAMES)
def test_an_object_has_the_search_of_its_name_and_one_id_however_it_was_used(name):
    problem = sample(name)
    (by_object,) = prepare(problem, progress=False)
    before = ids(planned(problem=problem, algorithms="ts"))
    problem.kernel(True), problem.kernel(False), problem.feasible(np.ones(problem.n, bool))
    assert before == ids(planned(problem=problem, algorithms="ts"))
    assert before == ids(planned(problem=sample(name), algorithms="ts"))
    has_specialists = getattr(problem, "family", None) is not None and name != "set_partition"
    assert (
        by_object.cell.algorithm.built.__module__.split(".")[1] == "specialists"
    ) is has_specialists


def test_a_plug_in_with_a_form_gets_specialists_and_exact_solvers_everywhere():
    found = solve({"name": Sensors, "price": 3}, [(v, v + 1) for v in range(20)])
    assert (found.algorithm, found.objective, found.ended_by) == ("core_weighting", 30, "proof")
    assert solve(Sensors, EDGES, start=[0, 1, 2], algorithm="row_weighting").objective == 2
    keys = {"algorithms": ["core_weighting", "highs", "probsat"], "cpu_limit": 30, "seeds": 1}
    runs = sweep(problem=Sensors(TRIANGLE), **keys).to_pylist()
    assert [(run["algorithm"], run["objective"], run["bound"]) for run in runs] == [
        ("core_weighting", 2, 2),
        ("highs", 2, 2),
    ]


def test_an_object_that_was_changed_is_asked_for_its_forms_again():
    problem = Sensors(TRIANGLE)
    assert solve(problem).objective == 2
    problem.price = 5
    assert (
        solve(problem).objective
        == sweep(problem=problem, algorithms="core_weighting")["bound"][0].as_py()
        == 10
    )


def test_a_plug_in_has_the_repair_of_its_form():
    assert solve(Sensors(Graph.from_edges(40, list(pairwise(range(40))))), budget=1).feasible


def test_graphs_that_differ_in_their_weights_are_two_instances_for_a_plug_in_with_a_form():
    graphs = [replace(TRIANGLE, weights=np.array(w)) for w in ([1, 1, 1, 1], [1, 9, 1, 1])]
    assert len(planned(problem=Sensors, instances=graphs, algorithms="ts").cells) == 2


def test_objects_of_one_class_are_instances_of_one_problem():
    problems = [MaxClique(TRIANGLE), MaxClique(TRIANGLE.complement()), MaxClique(TRIANGLE)]
    runs = sweep(problem=problems, seeds=1)
    assert runs["objective"].to_pylist() == [3, 2]
    assert len(set(runs["instance"].to_pylist())) == 2
    assert sweep(problem=problems, seeds=1).equals(runs)
    sweep(problem="max_clique", instances="hamming6-2", algorithms="ts")
    assert main(["verify", "out"]) == 0


def test_sweep_takes_a_direction_labels_and_a_time():
    keys = {"problem": linear, "labels": "abcdefgh", "algorithms": "ts", "seeds": 1}
    (least,), (most,) = (sweep(**keys, maximise=m, exclude="c").to_pylist() for m in (False, True))
    assert (least["objective"], most["objective"], most["maximise"]) == (-15, 13, True)
    assert least["run_id"] != most["run_id"]
    assert not Path("out/report.html").exists()
    (cell,) = planned(**keys, time=2).cells
    assert (cell.rules.time_limit, cell.rules.budget) == (2, UNLIMITED)
    assert ids(planned(**keys, time=2, budget=5)) == ids(planned(**keys, time_limit=2, budget=5))


def test_and_so_does_the_command_line():
    write("mine/problem/ones.yaml", "_target_: ones.count\n")
    write("mine/ones.py", "def count(subset):\n    return subset.sum()\n")
    grid = plan(
        "-cd mine problem=ones labels=[x,007] include=007 maximise=true time=1 report=false"
    )
    cell = grid.cells[0]
    assert (cell.instance.problem.maximise, cell.constraints.include) == (True, (1,))
    assert not grid.report
    assert ids(rebuild_plan(grid.config_yaml)) == ids(grid)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve(MaxClique(TRIANGLE), EDGES), "already built, so it takes no instance"),
        (lambda: solve(MaxClique), "needs a file"),
        (lambda: solve("max_clique", n=3), "needs a file"),
        (lambda: solve(linear, n=8, overrides="problem.x=1"), "functools.partial"),
        (lambda: solve(linear, n=8, size=[2, 3]), "run a sweep"),
        (lambda: solve(linear, n=8, budgte=3), "Did you mean 'budget'"),
        (lambda: solve(3), "takes a problem, its name, or a function"),
        (lambda: sweep(problem=MaxClique(TRIANGLE), instances=[EDGES]), "already built"),
        (lambda: sweep(problem="vertex_cover", instances=[EDGES], maximise=True), "for functions"),
        (lambda: sweep(problem=linear, n=8, labels="abc"), "3 labels for 8 elements"),
        (lambda: sweep(problem=linear, labels="aa"), "the same label"),
        (lambda: sweep(problem=linear, labels="ab", include="b", exclude="b"), "hold element b"),
        (lambda: sweep(problem=linear, n=8, time=-1), "time must be"),
        (lambda: sweep(probelm="sat"), "Did you mean 'problem'"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(runner.InputError, match=message):
        call()


def test_results_gives_a_folders_tables_and_plots():
    runs = sweep(problem=linear, n=8, optimum=-15, algorithms=["ts", sampling], seeds=5)
    results = runner.Results("out", focus="sampling")
    assert results.summary().equals(runner.analysis.summarise(runs, cost=None))
    assert results.compare().equals(runner.analysis.compare(runs, focus="sampling"))
    assert results.wins("ts", "sampling")["algorithm"].to_pylist() == ["ts"]
    assert len(results.where(algorithm="ts", seed=np.arange(2)).runs) == 2
    assert len(results.where(feasible=False).runs) == 0
    assert len(results.speedups()) == 1 and len(results.rank()) == 2
    for kind, *pair in (["run_lengths"], ["convergence"], ["scatter", "ts", "sampling"]):
        assert results.plot(kind, *pair, ax=matplotlib.figure.Figure().subplots()).has_data()
    assert "sampling" in results.report().read_text()
    with pytest.raises(runner.InputError, match="Did you mean 'ts'"):
        results.where(algorithm="tss")
    with pytest.raises(runner.InputError, match="nowhere"):
        runner.Results("nowhere")


@pytest.mark.parametrize(
    ("function", "group"),
    [(runner.sweep, SweepKeys), (runner.tune, TuneKeys), (runner.solve, SolveKeys)],
)
def test_the_signatures_list_every_key(function, group):
    assert keys_of(group).keys() <= inspect.signature(function).parameters.keys()


def test_hydras_own_defaults_and_the_manual_follow_the_keys():
    groups = yaml.safe_load((CHECKOUT / "conf/config.yaml").read_text())["defaults"][1:]
    assert all(entry.items() <= defaults_of(GridKeys).items() for entry in groups)
    manual = (CHECKOUT / "docs/configuration.md").read_text()
    missing = [
        key for key in keys_of(GridKeys) if f"`{key}" not in manual and f"+{key}" not in manual
    ]
    assert missing == []
    assert ids(plan(f"{GRAPH} +experiment=max_clique protocol=fair budget=1e6")) == ids(plan(GRAPH))


@pytest.mark.slow
def test_a_type_checker_understands_the_front_door():
    good = """
        import runner
        from problems.max_clique import MaxClique

        chosen: list[int] = runner.solve("sat", [[1]]).solution
        found: runner.Solution = runner.solve("max_clique", "g.clq", time=1, max_size=3)
        runner.sweep(problem=MaxClique, budget=[1e3, 1e4], maximise=True, report=False)
        runner.tune(problem="sat", trials=3).parameters
        runner.analysis.compare(runner.Results("out").where(n=3).runs)
    """
    bad = [
        'runner.sweep(probelm="sat")',
        'runner.sweep(seeds="many")',
        "runner.tune(trails=3)",
        'runner.solve("sat", [[1]]).soluton',
        'runner.solve("sat", on_error="skip")',
        'runner.Results("out").plot("pie")',
        "runner.swep",
    ]
    lines = write("use.py", good + "".join(f"\n        {line}" for line in bad)).read_text()
    command = [sys.executable, "-m", "mypy", "--ignore-missing-imports", "--follow-imports=silent"]
    command += [
        "--config-file",
        CHECKOUT / "pyproject.toml",
        "--cache-dir",
        CHECKOUT / ".mypy_cache",
    ]
    environment = os.environ | {"MYPYPATH": str(CHECKOUT)}
    told = subprocess.run([*command, "use.py"], env=environment, capture_output=True, text=True)
    refused = {int(line.split(":")[1]) for line in told.stdout.splitlines() if ": error" in line}
    assert [lines.splitlines()[number - 1] for number in sorted(refused)] == bad, told.stdout
