"""Imports point one way: down the floors, and never round in a circle."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import pytest

from tests.everything import ALGORITHMS, PROBLEM_NAMES

ROOT = Path(__file__).parents[1]
FLOORS = ["problems", "algorithms", "runner"]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for floor in FLOORS
    for path in (ROOT / floor).rglob("*.py")
}
OWNERS = {
    "numba": "problems.kernels.native",
    "llvmlite": "problems.kernels.native",
    "hydra": "runner.config",
    "omegaconf": "runner.config",
    "ray": "runner.execute.on_ray",
}


def imports_of(path):
    """Those inside functions and those for type checkers count too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in MODULES else node.module


IMPORTS = {name: set(imports_of(path)) for name, path in MODULES.items()}


def test_imports_point_down_the_floors():
    upward = [
        (name, other)
        for name, others in IMPORTS.items()
        for other in others & MODULES.keys()
        if FLOORS.index(other.split(".")[0]) > FLOORS.index(name.split(".")[0])
    ]
    assert upward == []


def test_there_is_no_import_circle():
    ordered = TopologicalSorter({name: IMPORTS[name] & MODULES.keys() for name in MODULES})
    assert set(ordered.static_order()) == set(MODULES)


@pytest.mark.parametrize("library", OWNERS)
def test_one_folder_imports_each_framework(library):
    users = [name for name in MODULES if library in {each.split(".")[0] for each in IMPORTS[name]}]
    assert users
    assert [name for name in users if not name.startswith(OWNERS[library])] == []


def test_the_top_of_problems_holds_only_problems():
    files = {path.stem for path in (ROOT / "problems").glob("[!_]*.py")}
    assert files - {"problem", "instance", "errors", "function", "judge"} == set(PROBLEM_NAMES)


def test_the_tests_find_every_algorithm_that_has_a_config():
    lines = (path.read_text().splitlines() for path in (ROOT / "conf/algorithm").glob("*.yaml"))
    targets = {line.split()[1] for file in lines for line in file if line.startswith("_target_:")}
    found = {f"{type(each).__module__}.{type(each).__name__}" for each in ALGORITHMS.values()}
    assert {name for name in targets if not name.startswith("algorithms.program.")} == found


@pytest.mark.parametrize("floor", FLOORS)
def test_a_front_door_gives_what_it_tells_type_checkers(floor):
    door = import_module(floor)
    tree = ast.parse(MODULES[floor].read_text())
    (typed,) = (node for node in tree.body if isinstance(node, ast.If))
    assert {alias.name: line.module for line in typed.body for alias in line.names} == door.HOMES
    assert all(getattr(door, name) and name in dir(door) for name in door.__all__)


def test_the_front_doors_import_nothing_until_they_are_used():
    script = "import sys, algorithms, problems, runner; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 0
