"""Sweeps on instances that have no known optimum, to targets that a pilot sets."""

import csv
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa

from algorithms.run.engine import Engine
from runner.config.keywords import invocation_of
from runner.config.settings import read_request
from runner.console import say
from runner.plan import Cell
from runner.planning.grid import plan_sweep
from runner.python_sweep import sweep

_PILOT_SEEDS = (500, 501)
"""No race uses these."""
_PILOT_SHARE = 4


@dataclass(frozen=True)
class Races:
    output: Path
    settings: Sequence[str]

    def cells(self, **keys: Any) -> Sequence[Cell]:
        return plan_sweep(read_request(invocation_of(keys | {"overrides": self.settings}))).cells

    def run(self, name: str, pilots: Sequence[str], **keys: Any) -> pa.Table:
        """A sweep of the keys. A target is the pilots' best in a quarter of the budget."""
        say(f"{name}: setting the targets with {' and '.join(pilots)}.")
        found = _targets(self.cells(**keys | {"algorithms": pilots, "focus": None}))
        targets = self.output / f"{name}_targets.csv"
        with targets.open("w", newline="", encoding="utf-8") as file:
            rows = [(*key, best) for key, best in found.items()]
            csv.writer(file).writerows([("problem", "instance", "optimum"), *rows])
        with redirect_stdout(sys.stderr):
            return sweep(optima=targets, output=self.output / name, overrides=self.settings, **keys)


def _targets(cells: Sequence[Cell]) -> dict[tuple[str, str], float]:
    lowest: dict[tuple[str, str], float] = {}
    objectives = {}
    for cell in cells:
        instance, budget = cell.instance, max(1, cell.rules.budget // _PILOT_SHARE)
        problem, key = instance.problem, (instance.problem_name, instance.instance_name)
        engine = Engine(problem, cell.algorithm.built, "fair", budget, instance.optimum)
        for found in map(engine.run, _PILOT_SEEDS):
            objective = problem.objective(found.best_subset)
            # A penalised subset's objective is no target.
            is_sound = problem.target(objective) == found.best_utility
            if is_sound and found.best_utility < lowest.get(key, float("inf")):
                lowest[key], objectives[key] = found.best_utility, objective
    return objectives
