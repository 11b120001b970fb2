import os
import re
import subprocess
import sys
import traceback
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from algorithms.tabu import TabuSearch
from problems.errors import InputError
from problems.kernels.compiled import Fixed, Scalars, compiled
from problems.kernels.native.arguments import shape_of, to_native
from problems.kernels.native.machine_code import machine_code
from problems.problem import Problem
from tests.everything import sample

ROOT = Path(__file__).parents[3]


def python(script, folder, **environment):
    environment = {**os.environ, "PYTHONPATH": f"{ROOT}{os.pathsep}{folder}", **environment}
    command = [sys.executable, "-B", "-c", script]
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_search_is_one_function_without_reference_counting():
    """Losing either to a change in Numba would cost a factor of ten, and change no result."""
    assembly = Engine(sample("knapsack"), TabuSearch(), "fair", 10).assembly()
    assert "NRT_" not in assembly
    assert len(re.findall(r"^_+ZN\d+(?:algorithms|problems).*:$", assembly, flags=re.M)) == 1


TRAJECTORIES = """
from algorithms.run.engine import Engine
from algorithms.hill_climbing import HillClimbing
from algorithms.tabu import TabuSearch
from problems.sources.generators.planted_sat import planted_sat
from problems.sat import Sat
from tests.everything import sample
wide = Sat(planted_sat(n=200, clauses=700).data)
for problem, algorithm in [(wide, HillClimbing(3)), (sample("max_clique"), TabuSearch())]:
    outcome = Engine(problem, algorithm, "fair", 50_000).run(1)
    print(outcome.trace_evaluations, outcome.best_subset, outcome.restarts)
"""


@pytest.mark.slow
def test_results_do_not_depend_on_the_vector_width(tmp_path):
    plainest = python(TRAJECTORIES, tmp_path, NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    assert plainest == python(TRAJECTORIES, tmp_path)


ENTRY = """
from problems.kernels.compiled import compiled
from callee import answer

@compiled
def entry():
    return answer()
"""
CALLEE = """
from problems.kernels.compiled import compiled

@compiled
def answer():
    return {}
"""
CALL = """
from caller import entry
from problems.kernels.native.machine_code import machine_code
code = machine_code(entry, ())
print(code.is_ready(), code.function(())())
"""


def test_the_cache_serves_a_second_process_until_a_callee_changes(tmp_path):
    cache = tmp_path / "cache"
    (tmp_path / "caller.py").write_text(ENTRY)
    (tmp_path / "callee.py").write_text(CALLEE.format(1))
    assert python(CALL, tmp_path, RUNNER_CACHE=str(cache)) == "False 1"
    (tmp_path / "callee.py").write_text("# A comment." + CALLEE.format(1))
    unloaded = CALL + "import sys; assert 'numba' not in sys.modules"
    assert python(unloaded, tmp_path, RUNNER_CACHE=str(cache)) == "True 1"

    (stored,) = cache.rglob("*.kernel")
    stored.write_bytes(stored.read_bytes()[:-100])
    assert python(CALL, tmp_path, RUNNER_CACHE=str(cache)).endswith(" 1")

    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert python(CALL, tmp_path, RUNNER_CACHE=str(cache)) == "False 2"


@compiled
class Misspelt(NamedTuple):
    weights: np.ndarray

    def load(self, subset):
        self.weighs[0] = 0  # The faulty line.


@compiled
class Allocating(NamedTuple):
    weights: np.ndarray

    def load(self, subset):
        self.weights[0] = np.zeros(3)[0]  # The faulty line.


class Faulty(Problem):
    n = 3

    def __init__(self, kernel_class):
        self.kernel_class = kernel_class

    def utility(self, subset):
        return 0

    def kernel(self, scans):
        return self.kernel_class(np.zeros(3))


@pytest.mark.parametrize(
    ("kernel_class", "cause"),
    [(Misspelt, "Unknown attribute 'weighs'"), (Allocating, "cannot make arrays")],
)
def test_a_compile_error_points_at_the_author_s_line(kernel_class, cause):
    line = kernel_class.load.__code__.co_firstlineno + 1
    with pytest.raises(InputError, match=rf"(?s)test_native.py, line {line}: .*{cause}"):
        Engine(Faulty(kernel_class), HillClimbing(), "fair", 10).compile()


@compiled
class Mixed(NamedTuple):
    table: np.ndarray
    small: np.int8
    share: float
    flag: bool
    nothing: None
    pair: tuple
    width: int
    state: Scalars


@compiled
def mix(mixed, extra):
    mixed.state.count += mixed.table.size + mixed.table[2, 1] + mixed.pair[1][-1]
    return mixed.small + extra, (mixed.share * mixed.width, not mixed.flag), mixed.state.count


@pytest.mark.parametrize("layout", [np.copy, np.asfortranarray, lambda table: table[::-1, 1::2]])
def test_every_kind_of_argument_arrives_as_plain_python_has_it(layout):
    table, pair = layout(np.arange(20, dtype=np.int16).reshape(4, 5)), (1, np.arange(3.0))
    mixed = Mixed(table, np.int8(-3), 0.5, True, None, pair, Fixed(7), Scalars(count=1.0))
    arguments = to_native(mixed), 9
    function = machine_code(mix, shape_of((mixed, 9))).function(arguments)
    assert [function(*arguments) for _ in range(2)] == [mix(mixed, 9) for _ in range(2)]
    for wrong in [(arguments[0],), (arguments[0], None)]:
        with pytest.raises(TypeError):
            function(*wrong)


@compiled
def refuse(number):
    if number:
        raise ValueError("no good")


def test_an_exception_comes_from_its_own_line():
    function = machine_code(refuse, ()).function((1,))
    with pytest.raises(ValueError, match="no good") as raised:
        function(1)
    last = traceback.extract_tb(raised.tb)[-1]
    assert (last.line, function(0)) == ('raise ValueError("no good")', None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("math.gamma(6.0 + ONES[0])", "{} 720.0"),
        ("print('seen', ONES[0])", "seen 1\nFalse None"),
        ("LARGE[ONES[0]] + 2", "False 3"),
        ("twice(ONES[1])", "{} 2"),
    ],
)
def test_code_that_needs_numbas_runtime_works_in_a_second_process(tmp_path, value, shown):
    data = (
        "import math, numba, numpy as np\nONES, LARGE = np.ones(2, int), np.ones(10**6, int)\n"
        "twice = numba.njit(lambda number: 2 * number)\n"
    )
    (tmp_path / "caller.py").write_text(ENTRY)
    (tmp_path / "callee.py").write_text(data + CALLEE.format(value))
    for is_stored in (False, True):
        assert python(CALL, tmp_path, RUNNER_CACHE=str(tmp_path)) == shown.format(is_stored)
