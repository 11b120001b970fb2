import os
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

from problems.errors import InputError
from tests.runner.config.workspace import GRAPH, ids, instances, params, plan, write

COUNT = "def count(subset):\n    return subset.sum()\n"
DESCENT = """\
    from dataclasses import dataclass
    from algorithms.hill_climbing import HillClimbing

    @dataclass(frozen=True)
    class Climb(HillClimbing):
        rate: float = 1
    """
OWN = "-cd mine problem=own algorithms=shc"


def own_problem(source, target="own_code.count", settings="n: 5", folder="mine"):
    write("mine/problem/own.yaml", f"_target_: {target}\n{settings}\n")
    return write(f"{folder}/own_code.py", source).resolve()


def own_descent():
    write("mine/algorithm/climb.yaml", "_target_: own_climb.Climb\n")
    return write("mine/own_climb.py", DESCENT)


@pytest.mark.parametrize("folder", ["mine", "mine/problem", "."])
def test_a_function_is_found_and_can_be_shipped(folder):
    path = own_problem(COUNT, folder=folder, settings="n: 5\noptimum: 0")
    planned = plan(OWN)
    (cell,) = planned.cells
    assert (planned.plugins, cell.instance.optimum) == ((path,), 0)
    assert pickle.loads(pickle.dumps(cell.instance.problem)).utility(np.ones(5, np.bool_)) == 5


def test_a_functions_size_and_parameters_are_axes_but_a_list_default_is_a_value():
    source = "def count(subset, weights, scale=1):\n    return scale * sum(weights)\n"
    own_problem(source, settings="n: 5\nweights: [1, 2]")
    planned = plan(f"{OWN} problem.n=[3,4] problem.scale=[1,10]")
    assert instances(planned) == [("own", "own-3"), ("own", "own-4")]
    assert [cell.instance.problem.utility(np.ones(1)) for cell in planned.cells] == [3, 30, 3, 30]
    assert len(plan(f"{OWN} problem.weights=[[1],[2,3]]").cells) == 2


def test_a_class_may_be_built_from_its_size_alone():
    source = """\
        from problems.problem import Problem

        class Ones(Problem):
            def __init__(self, n):
                self.n = n

            def utility(self, subset):
                return int(subset.sum())
        """
    own_problem(source, "own_code.Ones")
    assert [cell.instance.problem.n for cell in plan(f"{OWN} problem.n=[2,7]").cells] == [2, 7]


def test_a_new_descent_is_wrapped_without_more_yaml():
    own_descent()
    planned = plan(f"{GRAPH} -cd mine algorithms=[climb,control_climb] algorithm.climb.rate=2")
    alone, wrapped = params(planned)
    assert alone[1] == wrapped[1]["search"] == {"rate": 2, "stagnation": None}
    assert planned.cells[1].algorithm.base == "climb"


def test_an_edit_invalidates_only_its_own_runs():
    path = own_descent()
    command = f"{GRAPH} -cd mine algorithms=[shc,compset_shc,climb,compset_climb]"
    before = ids(plan(command))
    path.write_text(path.read_text().replace("frozen=True", "frozen=1>0 "))
    assert [a == b for a, b in zip(before, ids(plan(command)), strict=True)] == [1, 1, 0, 0]


def test_moving_a_plugin_invalidates_nothing():
    own_problem(COUNT)
    before = ids(plan(OWN))
    Path("mine").rename("moved")
    assert ids(plan(OWN.replace("mine", "moved"))) == before


def test_another_target_in_the_same_file_makes_other_runs():
    source = COUNT + COUNT.replace("count", "other")
    own_problem(source)
    before = ids(plan(OWN))
    own_problem(source, "own_code.other")
    assert ids(plan(OWN)) != before


def test_a_file_that_the_plugin_imports_is_hashed_shipped_and_reloaded(monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", False)
    own_problem("from own_weight import WEIGHT\ndef count(subset):\n    return WEIGHT\n")
    first = write("mine/own_weight.py", "WEIGHT = 10").stat()
    before = plan(OWN)
    # The same length and time, which is all that Python's cached bytecode checks.
    os.utime(write("mine/own_weight.py", "WEIGHT = 20"), (first.st_atime, first.st_mtime))
    after = plan(OWN)
    assert [path.name for path in after.plugins] == ["own_code.py", "own_weight.py"]
    assert ids(after) != ids(before)
    assert after.cells[0].instance.problem.utility(np.ones(5)) == 20


def test_a_yaml_alone_names_a_variant_of_a_built_in():
    write("mine/algorithm/long_ts.yaml", "defaults: [ts, _self_]\ntenure: 50\n")
    planned = plan(f"{GRAPH} -cd mine algorithms=[compset_long_ts]")
    assert params(planned)[0][1]["search"] == {"stagnation": 10, "tenure": 50}
    assert planned.plugins == ()


@pytest.mark.parametrize(
    ("source", "line", "cause"),
    [
        ("x = 1\ny = 1 / 0\n", 2, "ZeroDivisionError"),
        ("\n\ndef count(:\n", 3, "SyntaxError"),
        ("import not_installed_here\n", 1, "ModuleNotFoundError"),
        ("raise SystemExit(3)\n", 1, "SystemExit"),
    ],
)
def test_a_failed_import_shows_the_users_traceback_alone(source, line, cause):
    own_problem(source)
    with pytest.raises(
        InputError, match=rf'(?s)Your code.*own_code.py", line {line}.*{cause}'
    ) as e:
        plan(OWN)
    assert str(e.value).count('File "') == 1


@pytest.mark.parametrize(
    ("source", "target", "settings", "message"),
    [
        (COUNT, "own_code.cuont", "n: 5", "Did you mean 'count'"),
        (COUNT, "other.count", "n: 5", "needs other.py"),
        (COUNT, "count", "n: 5", "_target_: FILE.NAME"),
        (COUNT, "own_code.count", "", "add `n: 50`"),
        (COUNT, "own_code.count", "n: 0", "problem.n must be"),
        (COUNT, "own_code.count", "n: 5\noptimun: 0", "Did you mean 'problem.optimum'"),
        ("def count(subset, k): ...", "own_code.count", "n: 5", "problem.k needs a value"),
        ("def count(): ...", "own_code.count", "n: 5", "must take the subset"),
        ("class A: ...", "own_code.A", "", "subclass of problems.problem.Problem"),
        ("from problems.problem import *\nclass A(Problem): ...", "own_code.A", "", "utility()"),
    ],
)
def test_a_faulty_plugin_is_explained(source, target, settings, message):
    own_problem(source, target, settings)
    with pytest.raises(InputError, match=re.escape(message)):
        plan(OWN)


def test_a_file_may_not_shadow_a_module():
    write("mine/problem/own.yaml", "_target_: select.count\nn: 5")
    write("mine/select.py", COUNT)
    with pytest.raises(InputError, match="already has a module 'select'"):
        plan(OWN)
