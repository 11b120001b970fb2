"""Other processes that call a utility: on this machine's cores, or on Ray."""

import os
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from typing import Any, Protocol

import cloudpickle
import loky

from problems.errors import InputError
from problems.function import UtilityError
from problems.problem import Problem
from runner.code_hash import code_hash
from runner.execute.by_value import by_value
from runner.execute.on_ray.environment import SINGLE_THREADED
from runner.solving.options import SolveOptions
from runner.solving.slow import worker


class Pool(Protocol):
    capacity: int
    """How many calls may be under way."""

    def submit(self, ticket: int, bits: bytes) -> None: ...

    def collect(self, timeout: float) -> list[tuple[int, Any]]:
        """Each ticket that is back, with its U or its exception."""

    def close(self) -> None: ...


def start_pool(problem: Problem, options: SolveOptions) -> Pool:
    try:
        with by_value(code_hash(problem).modules):
            shared = cloudpickle.dumps({"problem": problem})
    except Exception as error:
        raise InputError(
            f"The utility cannot be sent to other processes: {error}. Have it open its files and "
            "connections itself, or use one worker."
        ) from error
    if options.executor == "ray":
        from runner.solving.slow.on_ray import RayPool

        return RayPool(shared, options.workers, options.address)
    return _Processes(shared, options.workers)


class _Processes:
    def __init__(self, shared: bytes, workers: int) -> None:
        self.capacity = 2 * workers  # None idles while its answer travels.
        self._tickets: dict[Future[Any], int] = {}
        self._executor = loky.ProcessPoolExecutor(
            workers, initializer=worker.begin, initargs=(shared, os.getpid()), env=SINGLE_THREADED
        )

    def submit(self, ticket: int, bits: bytes) -> None:
        try:
            self._tickets[self._executor.submit(worker.call, bits)] = ticket
        except BrokenExecutor as error:
            raise UtilityError(worker.DIED) from error

    def collect(self, timeout: float) -> list[tuple[int, Any]]:
        back = wait(self._tickets, timeout, FIRST_COMPLETED).done
        try:
            return [(self._tickets.pop(future), future.result()) for future in back]
        except BrokenExecutor as error:
            raise UtilityError(worker.DIED) from error

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)
