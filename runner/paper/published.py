"""The figures that the paper prints, and the settings that they hold for."""

import csv
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from runner.analysis.sample import CellKey

ALGORITHMS = ("shc", "compset_shc", "ts", "compset_ts", "sa")
RUNS = 100
_BUDGET = 10**7


@dataclass(frozen=True)
class Published:
    successes: int
    mean_evaluations: int
    mark: str | None


def published_for(cell: CellKey) -> Published | None:
    """The paper's figures, if the cell has the paper's instance and all of its settings."""
    found = _figures().get((cell.problem, cell.instance, cell.n, cell.optimum, cell.algorithm))
    same_settings = (
        found is not None
        and (cell.protocol, cell.budget, cell.time_limit) == ("published", _BUDGET, None)
        and (cell.cpu_limit, cell.constraints) == (None, None)
        and json.loads(cell.problem_params) in ({}, {"penalty": "count"})
        and json.loads(cell.params) == _params(cell.problem, cell.algorithm)
    )
    return found if same_settings else None


def _params(problem: str, algorithm: str) -> dict[str, Any]:
    stagnation, tenure = (20, 9) if problem == "sat" else (10, 5)
    if algorithm == "shc":
        return {"stagnation": stagnation if problem == "sat" else None}
    if algorithm == "ts":
        return {"stagnation": stagnation, "tenure": tenure}
    if algorithm == "sa":
        return {"temperature": 100, "cooling": 0.95}
    search = _params(problem, algorithm.removeprefix("compset_"))
    return {"search": search, "stagnation": stagnation, "random_conflicts": False}


@cache
def _figures() -> dict[tuple[str, str, int, float | None, str], Published]:
    lines = Path(__file__).with_name("published.csv").read_text("utf-8").splitlines()
    figures: dict[tuple[str, str, int, float | None, str], Published] = {}
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        instance = row["problem"], row["instance"], int(row["n"]), float(row["optimum"])
        for algorithm in ALGORITHMS:
            successes, mean, *mark = row[algorithm].split()
            figures[*instance, algorithm] = Published(int(successes), int(mean), *mark or [None])
    return figures
