"""Plans built by hand, for tests below the command line."""

from pathlib import Path

from algorithms.hill_climbing import HillClimbing
from problems.function import FunctionProblem
from runner.plan import Cell, Plan, Subject


def cell_for(problem=None, name="a", seeds=10, optimum=None, budget=30):
    subject = Subject("p", name, problem or FunctionProblem(sum, 8), "{}", "1", name, optimum)
    search = HillClimbing(stagnation=None)
    return Cell(subject, "shc", search, "{}", None, "1", "fair", budget, None, range(seeds))


def plan_for(cells, **settings):
    return Plan(tuple(cells), Path("unused"), **settings)
