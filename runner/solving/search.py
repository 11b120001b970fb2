"""One run, re-scored by the oracle."""

import json
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from time import perf_counter
from typing import Any, Self

import numpy as np

from algorithms.parameters import is_whole
from algorithms.run.engine import Engine
from algorithms.run.outcome import Outcome
from problems.data.plain_value import plain_value
from problems.errors import InputError
from runner.config import values
from runner.console import say
from runner.execute.scoring import WrongUtility, score
from runner.solving.solution import Ending, Solution
from runner.solving.tasks import Task

_DEFAULT_SECONDS = 3.0
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Limits:
    budget: int
    seconds: float | None
    seed: int

    @classmethod
    def checked(cls, budget: Any, seconds: Any, seed: Any) -> Self:
        if budget is None and seconds is None:
            seconds = _DEFAULT_SECONDS
        return cls(
            values.LARGEST_COUNT if budget is None else values.count("budget", budget),
            values.seconds("time", seconds),
            values.count("seed", seed, least=0),
        )


def search_all(tasks: Sequence[Task], limits: Limits) -> Iterator[Solution]:
    """The limits hold for each task. Ctrl-C skips the rest."""
    for task in tasks:
        solution = _search(task, limits)
        yield solution
        if solution.ended_by == "interrupted":
            return


def _search(task: Task, limits: Limits) -> Solution:
    subject, contender = task.subject, task.contender
    engine = Engine(
        subject.problem,
        contender.algorithm,
        task.protocol,
        limits.budget,
        subject.optimum,
        limits.seconds,
    )
    if engine.needs_compiling():
        say(f"Compiling {contender.name} for {subject.problem_name} (once per machine).")
    engine.compile()
    start = perf_counter()
    with _expiring_on_interrupt(engine) as interrupted:
        outcome = _run(engine, limits.seed, interrupted)
    ending = _ending(outcome, interrupted.is_set())
    return _solution(task, outcome, ending, perf_counter() - start, limits.seed)


def _solution(task: Task, outcome: Outcome, ending: Ending, seconds: float, seed: int) -> Solution:
    subject = task.subject
    own_labels = subject.problem.labels
    labels = task.labels if own_labels is None else own_labels
    try:
        scored = score(subject, outcome.best_subset, outcome.best_utility)
    except WrongUtility as error:
        if subject.problem.kernel(False) is None:
            raise InputError(
                "The utility gave two values for one subset. It must depend on nothing else: "
                "seed any randomness inside it."
            ) from error
        raise InputError(f"{subject.problem_name}: {error}") from error
    subset = outcome.best_subset
    if not scored.feasible:
        subset = subject.problem.repaired(subset)
        scored = score(subject, subset)
    # Whole numbers that a float cannot hold come among the details.
    details = json.loads(scored.details or "{}")
    indices = np.flatnonzero(subset).tolist()
    return Solution(
        problem=subject.problem_name,
        instance=subject.instance_name,
        n=int(subject.problem.n),
        objective=_plain(details.pop("objective", scored.objective)),
        objective_name=subject.problem.objective_name,
        feasible=scored.feasible,
        solution=[index + 1 if labels is None else plain_value(labels[index]) for index in indices],
        indices=indices,
        utility=_plain(details.pop("best_utility", scored.best_utility)),
        optimum=None if subject.optimum is None else _plain(subject.optimum),
        beat_optimum=scored.beat_optimum,
        ended_by=ending,
        evaluations=outcome.evaluations,
        seconds=seconds,
        algorithm=task.contender.name,
        params=json.loads(task.contender.params),
        seed=seed,
        details=details,
    )


@contextmanager
def _expiring_on_interrupt(engine: Engine) -> Iterator[threading.Event]:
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


def _run(engine: Engine, seed: int, interrupted: threading.Event) -> Outcome:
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
