"""`solve` on a Python function that may be slow, noisy or faulty."""

import json
import math
import os
import signal
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import runner
from algorithms.tabu import TabuSearch
from problems import function as function_module
from problems.function import FunctionProblem, Memory, UtilityError
from runner.execute.running import engine_for, run_and_score
from runner.solving.solution import as_json, as_text
from tests.runner.execute.grids import cell_for

WEIGHTS = np.random.default_rng(0).normal(size=30)
PAIRS = np.random.default_rng(1).normal(size=(30, 30))


def rugged(subset):
    return float(subset @ PAIRS[: len(subset), : len(subset)] @ subset)


def logged(function):
    calls = []
    return lambda subset: calls.append(tuple(np.flatnonzero(subset))) or function(subset), calls


def mask(members, n):
    return np.isin(np.arange(n), members)


@pytest.mark.parametrize("seed", range(10))
def test_the_best_5_of_100_under_a_linear_function(seed):
    weights = np.random.default_rng(seed).random(100)
    utility, calls = logged(lambda subset: weights @ subset)
    found = runner.solve(utility, n=100, size=5, maximise=True, budget=2000, seed=seed)
    assert found.solution == sorted(np.argsort(weights)[-5:])
    assert found.objective == pytest.approx(np.sort(weights)[-5:].sum())
    assert len(set(calls)) == len(calls) == found.evaluations == 2000
    assert {len(call) for call in calls} == {5}


@pytest.mark.parametrize("algorithm", [None, "shc", "ts", "ga", "forward"])
def test_it_stops_when_it_has_seen_all_and_ranks_them(algorithm):
    utility, calls = logged(rugged)
    options = {"max_size": 4, "include": [2], "exclude": 5, "algorithm": algorithm}
    found = runner.solve(utility, n=9, answers=5, budget=10**6, **options)
    allowed = [s for k in range(5) for s in combinations(range(9), k) if 2 in s and 5 not in s]
    assert sorted(calls) == sorted(allowed)
    allowed.sort(key=lambda members: rugged(mask(members, 9)))
    assert [tuple(answer.solution) for answer in found.answers] == allowed[:5]
    assert (found.ended_by, found.bound) == ("exhausted", found.objective)


def test_the_manuals_sensors_come_close_to_brute_force():
    page = (Path(__file__).parents[3] / "docs" / "choosing.md").read_text()
    names = {}
    exec(page.split("```python")[1].split("```")[0], names)
    others = combinations(set(range(30)) - {7}, 3)
    best = max(names["explained"](mask([7, *members], 30)) for members in others)
    assert 0.999 * best < names["found"].objective <= best


def test_labels_name_the_elements_in_and_out():
    utility, calls = logged(lambda subset: subset @ [4, 3, 2, 1])
    found = runner.solve(utility, labels="abcd", size=2, include="a", start=["a", "b"])
    assert (found.solution, found.indices, calls[0]) == (["a", "d"], [0, 3], (0, 1))


def test_an_algorithm_may_be_a_function_or_an_object():
    budgets = []

    def guess(run):
        budgets.append(run.budget)
        while True:
            run.score(run.rng.random(run.n) < 0.5)

    found = runner.solve(rugged, n=10, algorithm=guess, budget=100)
    assert (found.algorithm, found.evaluations, budgets[0]) == ("guess", 100, 100)
    found = runner.solve(rugged, n=10, algorithm=TabuSearch(tenure=2), budget=50)
    assert (found.params["tenure"], found.evaluations) == (2, 50)


def test_a_search_that_asks_for_nothing_new_gives_up():
    def stuck(run):
        while True:
            run.score(np.zeros(run.n, bool))

    found = runner.solve(rugged, n=30, algorithm=stuck, budget=100)
    assert (found.ended_by, found.evaluations) == ("gave_up", 1)


def test_the_default_follows_the_budget_unless_the_older_one_is_tuned():
    assert runner.solve(rugged, n=5, budget=1e4).algorithm == "adaptive"
    assert runner.solve(rugged, n=9, budget=5).algorithm == "frugal"
    found = runner.solve(rugged, n=9, budget=5, overrides=["algorithm.shc.stagnation=5"])
    assert found.algorithm == "compset_shc"


def test_without_limits_a_slow_function_gets_its_calls(monkeypatch):
    monkeypatch.setattr("runner.solving.tasks._DEFAULT_SECONDS", 1e-9)
    found = runner.solve(rugged, n=20)
    assert (found.evaluations, found.ended_by) == (400, "time")
    assert "no budget or time" in found.notes[0]
    assert runner.solve(rugged, n=20, time=1e-9).evaluations == 1


def test_workers_change_nothing():
    def utility(subset):
        if subset[:3].all():
            raise ValueError("three")
        return rugged(subset)

    options = {"n": 30, "budget": 300, "answers": 3, "on_error": "worst", "seed": 4}
    alone, two = (runner.solve(utility, workers=workers, **options) for workers in (1, 2))
    assert (alone.answers, alone.evaluations, two.evaluations) == (two.answers, 300, 300)
    assert alone.notes[0].partition(" failed")[0] == two.notes[0].partition(" failed")[0]


def test_a_workers_exception_arrives_with_its_cause():
    def utility(subset):
        raise KeyError(os.getpid())

    with pytest.raises(UtilityError) as caught:
        runner.solve(utility, n=5, workers=2)
    assert isinstance(caught.value.__cause__, KeyError)
    assert caught.value.__cause__.args[0] != os.getpid()


@pytest.mark.slow
def test_ray_gives_the_same_answer():
    options = {"n": 30, "budget": 100, "answers": 3}
    on_ray = runner.solve(lambda subset: rugged(subset), workers=2, executor="ray", **options)
    assert on_ray.answers == runner.solve(rugged, **options).answers


@pytest.mark.slow
def test_a_worker_that_dies_is_reported():
    with pytest.raises(UtilityError, match="A worker died"):
        runner.solve(lambda subset: os._exit(1), n=5, workers=2)


KILLED = """
import os, runner
def utility(subset):
    with open("paid", "a") as log:
        print(subset.nonzero()[0].tolist(), file=log)
        if log.tell() > int(os.getenv("MOST_BYTES")):
            os.kill(os.getpid(), 9)
    return float(subset @ range(-9, 11)) ** 2 - subset.sum()
print(runner.solve(utility, n=20, budget=100, output="calls.jsonl").evaluations)
"""


@pytest.mark.slow
def test_a_killed_search_pays_only_for_the_call_that_it_was_in(working_folder):
    def run(most):
        environment = os.environ | {"MOST_BYTES": most, "PYTHONPATH": os.pathsep.join(sys.path)}
        return subprocess.run([sys.executable, "-c", KILLED], env=environment, capture_output=True)

    assert run("1000").returncode == -signal.SIGKILL
    assert run("1000000").stdout == b"100\n"
    # Three stored calls are checked again.
    assert len((working_folder / "paid").read_text().splitlines()) == 101 + 3


def test_a_search_resumes_as_if_it_had_never_stopped(tmp_path):
    path = tmp_path / "calls.jsonl"
    utility, calls = logged(rugged)
    runner.solve(utility, n=30, budget=60, output=path)
    with path.open("a") as file:
        file.write('{"indices": [1, ')
    resumed = runner.solve(utility, n=30, budget=150, output=path)
    assert len(set(calls)) == 150 < len(calls) <= 153  # Up to three are checked again.
    assert resumed.answers == runner.solve(rugged, n=30, budget=150).answers
    assert sum("indices" in json.loads(line) for line in path.read_text().splitlines()) == 150


def test_a_file_of_something_else_is_refused_and_kept(tmp_path):
    path, notes = tmp_path / "calls.jsonl", tmp_path / "notes.txt"
    runner.solve(rugged, n=30, budget=5, output=path)
    notes.write_text("mine")
    before = path.read_text()
    for function, options, message in [
        (rugged, {"n": 29, "output": path}, "n=30"),
        (lambda subset: WEIGHTS @ subset, {"n": 30, "output": path}, "another function"),
        (rugged, {"n": 30, "output": path, "maximise": True}, "another function"),
        (rugged, {"n": 30, "output": notes}, "no line that solve"),
    ]:
        with pytest.raises(runner.InputError, match=message):
            runner.solve(function, budget=5, **options)
    assert (path.read_text(), notes.read_text()) == (before, "mine")


@pytest.mark.parametrize("maximise", [False, True])
@pytest.mark.parametrize("infinity", [math.inf, -math.inf])
def test_infinity_is_infeasible(infinity, maximise):
    found = runner.solve(lambda subset: infinity, n=20, budget=30, maximise=maximise)
    assert not found.feasible
    assert "same value" in found.notes[0]
    assert json.loads(as_json(found))["answers"][0]["objective"] is None
    found = runner.solve(lambda s: 1 if s.sum() == 2 else infinity, n=4, maximise=maximise)
    assert (found.feasible, found.objective, found.notes) == (True, 1, [])


def test_a_failure_carries_the_best_so_far():
    values = []

    def utility(subset):
        values.append(rugged(subset) if len(values) < 40 else math.nan)
        return values[-1]

    with pytest.raises(UtilityError, match="on_error") as caught:
        runner.solve(utility, n=30, budget=100)
    best = caught.value.best
    assert (best.objective, best.evaluations, best.ended_by) == (min(values[:40]), 40, "error")


def test_a_noisy_mean_is_unbiased_and_its_error_is_right():
    errors, gaps = [], []
    for seed in range(20):
        random = np.random.default_rng(seed)
        utility, calls = logged(lambda s, random=random: WEIGHTS[:12] @ s + random.normal(0, 0.5))
        found = runner.solve(utility, n=12, noisy=True, budget=400, seed=seed)
        truth = WEIGHTS[found.indices].sum()
        errors.append((found.objective - truth) / found.standard_error)
        gaps.append(truth - np.minimum(WEIGHTS[:12], 0).sum())
        assert len(calls) == found.evaluations == 400
    assert abs(np.mean(errors)) < 0.7 and 0.5 < np.std(errors) < 1.6
    assert np.mean(gaps) < 0.4
    assert "+/-" in as_text(found)


def test_progress_reports_each_improvement():
    seen = []
    found = runner.solve(rugged, n=30, budget=200, maximise=True, progress=seen.append)
    objectives = [each.objective for each in seen]
    assert objectives == sorted(set(objectives))
    assert (len(seen) > 3, objectives[-1]) == (True, found.objective)


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(function_module, "MOST_REMEMBERED", 10)
    memory = Memory()
    for number in range(100):
        memory.keep(bytes([number]), number)
        assert len(memory) <= 10
    assert memory[bytes([95])] == 95


def test_in_a_sweep_each_run_has_its_own_memory_and_is_scored_afresh():
    utility, calls = logged(rugged)
    cell = cell_for(FunctionProblem(utility, 4), budget=500)
    engine = engine_for(cell)
    for _ in range(2):
        calls.clear()
        assert run_and_score(cell, engine, 0).outcome.evaluations == 500
        assert len(calls) == len(set(calls)) + 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 9}, "there are 5 elements"),
        ({"include": [5]}, "0 to 4"),
        ({"labels": "abc"}, "3 labels for 5"),
        ({"labels": "abcda"}, "same label"),
        ({"on_error": "skip"}, "on_error"),
        ({"workers": 0}, "workers must be"),
        ({"noisy": True, "budget": 3}, "at least 4"),
        ({"algorithm": ["ts", "sa"]}, "run a sweep"),
        ({"algorithm": "numvc"}, "numvc cannot run"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(runner.InputError, match=message):
        runner.solve(rugged, n=5, **options)


def test_for_a_function_adaptive_opens_with_batches_that_workers_can_share():
    assert runner.solve(rugged, n=5, budget=1e4).params == {"opening": 2000}
    typed = ["algorithm.adaptive.opening=7"]
    assert runner.solve(rugged, n=5, budget=1e4, overrides=typed).params == {"opening": 7}
