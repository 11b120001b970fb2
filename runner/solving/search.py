"""One run, re-scored by the oracle."""

import json
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from time import perf_counter
from typing import Any

import numpy as np

from algorithms.parameters import is_whole
from algorithms.run.outcome import Outcome
from problems.data.plain_value import plain_value
from problems.errors import InputError
from runner.console import say
from runner.execute.running import AnyEngine, WrongUtility, engine_for, score
from runner.solving.solution import Ending, Solution
from runner.solving.tasks import Task

_POLL_SECONDS = 0.1


def search_all(tasks: Sequence[Task]) -> Iterator[Solution]:
    """The limits hold for each task. Ctrl-C skips the rest."""
    for task in tasks:
        solution = _search(task)
        yield solution
        if solution.ended_by == "interrupted":
            return


def _search(task: Task) -> Solution:
    cell = task.cell
    engine = engine_for(cell)
    if engine.needs_compiling():
        say(f"Compiling {cell.algorithm.name} for {cell.instance.problem_name} (once per machine).")
    engine.compile()
    start = perf_counter()
    with _expiring_on_interrupt(engine) as interrupted:
        outcome = _run(engine, cell.seeds.start, interrupted)
    ending = _ending(outcome, interrupted.is_set())
    return _solution(task, outcome, ending, perf_counter() - start)


def _solution(task: Task, outcome: Outcome, ending: Ending, seconds: float) -> Solution:
    instance = task.cell.instance
    own_labels = instance.problem.labels
    labels = task.labels if own_labels is None else own_labels
    try:
        scored = score(instance, outcome.best_subset, outcome.best_utility)
    except WrongUtility as error:
        if instance.problem.kernel(False) is None:
            raise InputError(
                "The utility gave two values for one subset. It must depend on nothing else: "
                "seed any randomness inside it."
            ) from error
        raise InputError(f"{instance.problem_name}: {error}") from error
    subset = outcome.best_subset
    if not scored.feasible:
        subset = instance.problem.repaired(subset)
        scored = score(instance, subset)
    # Whole numbers that a float cannot hold come among the details.
    details = json.loads(scored.details or "{}")
    indices = np.flatnonzero(subset).tolist()
    return Solution(
        problem=instance.problem_name,
        instance=instance.instance_name,
        n=int(instance.problem.n),
        objective=_plain(details.pop("objective", scored.objective)),
        objective_name=instance.problem.objective_name,
        feasible=scored.feasible,
        solution=[index + 1 if labels is None else plain_value(labels[index]) for index in indices],
        indices=indices,
        utility=_plain(details.pop("best_utility", scored.best_utility)),
        optimum=None if instance.optimum is None else _plain(instance.optimum),
        beat_optimum=scored.beat_optimum,
        ended_by=ending,
        evaluations=outcome.evaluations,
        seconds=seconds,
        algorithm=task.cell.algorithm.name,
        params=json.loads(task.cell.algorithm.params),
        seed=task.cell.seeds.start,
        details=details,
    )


@contextmanager
def _expiring_on_interrupt(engine: AnyEngine) -> Iterator[threading.Event]:
    """The first Ctrl-C ends the run with its best so far. A second is an ordinary one."""
    interrupted = threading.Event()
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield interrupted
        return

    def expire(*_: Any) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()
        engine.expire()

    signal.signal(signal.SIGINT, expire)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _run(engine: AnyEngine, seed: int, interrupted: threading.Event) -> Outcome:
    if engine.kernel_key is None:
        # A user's function may be tied to this thread, as a database connection is.
        return engine.run(seed)
    # Python handles no signal while this thread is inside machine code.
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(engine.run, seed)
        try:
            while not wait([running], _POLL_SECONDS).done:
                if interrupted.is_set():
                    engine.expire()  # The signal may have come before the run began.
        except BaseException:
            engine.stop()
            raise
        return running.result()


def _ending(outcome: Outcome, interrupted: bool) -> Ending:
    if interrupted:
        return "interrupted"
    if outcome.solved:
        return "optimum"
    return "time" if outcome.timed_out else "budget"


def _plain(number: float) -> float:
    """A clique has 34 vertices, not 34.0."""
    return int(number) if is_whole(number) else float(number)
