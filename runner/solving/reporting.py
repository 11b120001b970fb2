"""The best so far, while a search runs."""

import math
from time import perf_counter

from runner.console import say
from runner.solving.solution import Progress
from runner.solving.tasks import Task
from runner.text import counted

_SECONDS_BETWEEN_LINES = 0.5
_LONGEST_SILENCE = 30.0


class Reporter:
    """A search of under half a second prints nothing."""

    def __init__(self, task: Task, unit: str) -> None:
        self._listener = task.options.progress
        self._name, self._unit = task.cell.instance.problem.objective_name, unit
        self._began = self._last_line = perf_counter()
        self._best = math.nan, False
        self._has_news = False

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def improved(self, objective: float, feasible: bool, evaluations: int) -> None:
        self._has_news |= (objective, feasible) != self._best
        self._best = objective, feasible
        if callable(self._listener):
            self._listener(Progress(objective, feasible, evaluations, self.seconds))

    def tick(self, evaluations: int) -> None:
        if callable(self._listener) or not self._listener:
            return
        due = _SECONDS_BETWEEN_LINES if self._has_news else _LONGEST_SILENCE
        if perf_counter() - self._last_line >= due:
            objective, feasible = self._best
            best = f"{self._name} = {objective:.12g}" + ("" if feasible else " (not feasible)")
            unit = self._unit.removesuffix("s")
            spent = "" if self._unit == "nothing" else f" after {counted(evaluations, unit)}"
            say(f"{self.seconds:7.1f} s  {best}{spent}")
            self._last_line, self._has_news = perf_counter(), False
