import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from algorithms.tabu import TabuSearch
from problems.errors import InputError
from problems.kernels.compiled import compiled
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
    assert python(CALL, tmp_path, RUNNER_CACHE=str(cache)) == "True 1"

    (stored,) = cache.rglob("*.kernel")
    stored.write_bytes(stored.read_bytes()[:-100])
    assert python(CALL, tmp_path, RUNNER_CACHE=str(cache)).endswith(" 1")

    (tmp_path / "callee.py").write_text(CALLEE.format(2))
    assert python(CALL, tmp_path, RUNNER_CACHE=str(cache)) == "False 2"


@pytest.mark.parametrize(
    "statement",
    [
        "import os, own.constants",
        "try:\n    from own.constants import SIZE\nexcept ImportError:\n    SIZE = 0",
        "from own import \\\n    constants",
        "from . import constants",
        "from .constants import SIZE",
    ],
)
def test_an_edit_is_noticed_however_its_file_is_imported(tmp_path, statement):
    (tmp_path / "own").mkdir()
    (tmp_path / "own/kernel.py").write_text(statement)
    script = (
        "import own.kernel; from problems.kernels.source_hash import source_hash; "
        "print(source_hash('own.kernel'))"
    )
    hashes = set()
    for size in (1, 2):
        (tmp_path / "own/constants.py").write_text(f"SIZE = {size}")
        hashes.add(python(script, tmp_path))
    assert len(hashes) == 2


def test_a_hash_does_not_depend_on_what_else_a_process_has_imported(tmp_path):
    """Otherwise the workers would compile again what the driver has compiled for them."""
    script = (
        "import algorithms.run.climber, problems.problem; "
        "from problems.kernels.source_hash import source_hash; "
        "print(source_hash('algorithms.run.climber'), source_hash('problems.problem'))"
    )
    everything = "import problems.formats, algorithms.run.run; "
    assert python(script, tmp_path) == python(everything + script, tmp_path)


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
