"""Plans built by hand, for tests below the command line."""

from pathlib import Path

from algorithms.hill_climbing import HillClimbing
from problems.function import FunctionProblem
from runner.plan import AlgorithmSpec, Cell, Plan, ProblemInstance, RunRules


def cell_for(problem=None, name="a", seeds=10, optimum=None, budget=30):
    instance = ProblemInstance(
        "p", name, problem or FunctionProblem(sum, 8), "{}", "1", name, optimum
    )
    spec = AlgorithmSpec("shc", HillClimbing(stagnation=None), "{}", None, "1")
    return Cell(instance, spec, RunRules("fair", budget), range(seeds))


def plan_for(cells, **settings):
    return Plan(tuple(cells), Path("unused"), **settings)
