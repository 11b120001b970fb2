"""Every problem and algorithm, found by looking, so that a new one is tested without an edit."""

import importlib
import inspect
import pkgutil
from pathlib import Path

import algorithms
from algorithms.algorithm import Algorithm
from algorithms.compset import Compset
from algorithms.hill_climbing import HillClimbing
from algorithms.tabu import TabuSearch

PROBLEM_NAMES = sorted(p.stem for p in (Path(__file__).parents[1] / "conf/problem").glob("*.yaml"))


def sample(problem_name):
    """A problem of about a dozen elements."""
    return importlib.import_module(f"tests.problems.samples.{problem_name}").sample()


def _plain_algorithms():
    for found in pkgutil.walk_packages(algorithms.__path__, "algorithms."):
        for name, value in vars(importlib.import_module(found.name)).items():
            defined_here = inspect.isclass(value) and value.__module__ == found.name
            concrete = defined_here and not inspect.isabstract(value)
            if concrete and issubclass(value, Algorithm):
                wraps = "search" in inspect.signature(value).parameters
                yield name, value(HillClimbing()) if wraps else value()


ALGORITHMS = {
    **dict(_plain_algorithms()),
    "Compset-TabuSearch": Compset(TabuSearch()),
    "Compset-control": Compset(HillClimbing(), random_conflicts=True),
}
