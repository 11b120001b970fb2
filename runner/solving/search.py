"""Each task in turn, until Ctrl-C."""

import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from problems.function import FunctionProblem
from problems.judge import is_below
from runner.console import say
from runner.solving.portfolio import Portfolio
from runner.solving.records import save_record
from runner.solving.result import solution_of
from runner.solving.slow.search import search_slowly
from runner.solving.solution import Solution
from runner.solving.tasks import Task


def search_all(tasks: Sequence[Task]) -> Iterator[Solution]:
    """The limits hold for each task. Ctrl-C skips the rest."""
    for task in tasks:
        portfolio = None if task.is_slow else Portfolio(task)
        with _noting_interrupt() as interrupted:
            result = portfolio.run(interrupted) if portfolio else search_slowly(task, interrupted)
        del portfolio  # Its arrays are as large as the instance.
        solution = _with_record_saved(task, solution_of(result))
        for note in solution.notes:
            say(note)
        yield solution
        if solution.ended_by == "interrupted":
            return


def _with_record_saved(task: Task, found: Solution) -> Solution:
    instance = task.cell.instance
    if task.record is None or not found.feasible or type(instance.problem) is FunctionProblem:
        return found
    if not is_below(found.utility, instance.problem.target(task.record)):
        return found
    news = save_record(Path("outputs"), instance, found.indices, found.objective, task.record)
    return replace(found, notes=[*found.notes, news])


@contextmanager
def _noting_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C ends the run with its best so far. A second is an ordinary one."""
    interrupted = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield interrupted
        return

    def note(*_: Any) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()

    signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
