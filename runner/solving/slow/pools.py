"""Other processes that call a utility: on this machine's cores, or on Ray."""

import os
import pickle
from concurrent.futures import BrokenExecutor, Future
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Protocol

import cloudpickle
from joblib.externals import loky

from problems.errors import InputError
from problems.function import UtilityError
from problems.problem import Problem
from runner.code_hash import code_hash
from runner.execute.batch import Lost
from runner.execute.executor import ExecutorFailed, take_all
from runner.execute.on_ray.driver.executor import by_value, copy_code
from runner.execute.on_ray.driver.link import Link
from runner.execute.on_ray.environment import SINGLE_THREADED
from runner.execute.on_ray.messages import Refused, Returned, Share, Start, Submit, WorkerSetup
from runner.solving.manner import Manner
from runner.solving.slow import worker


class Pool(Protocol):
    capacity: int
    """How many calls may be under way."""

    def submit(self, ticket: int, bits: bytes) -> None: ...

    def collect(self, timeout: float) -> list[tuple[int, Any]]:
        """Each ticket that is back, with its U or its exception."""

    def close(self) -> None: ...


def start_pool(problem: Problem, manner: Manner) -> Pool:
    try:
        with by_value(code_hash(problem).modules):
            shared = cloudpickle.dumps({"problem": problem})
    except Exception as error:
        raise InputError(
            f"The utility cannot be sent to other processes: {error}. Have it open its files and "
            "connections itself, or use one worker."
        ) from error
    if manner.executor == "ray":
        return _OnRay(shared, manner.workers, manner.address)
    return _Processes(shared, manner.workers)


class _Processes:
    def __init__(self, shared: bytes, workers: int) -> None:
        self.capacity = 2 * workers  # None idles while its answer travels.
        self._back: SimpleQueue[tuple[int, Future[Any]]] = SimpleQueue()
        self._executor = loky.ProcessPoolExecutor(
            workers, initializer=worker.begin, initargs=(shared, os.getpid()), env=SINGLE_THREADED
        )

    def submit(self, ticket: int, bits: bytes) -> None:
        try:
            future = self._executor.submit(worker.call, bits)
        except BrokenExecutor as error:
            raise _crash() from error
        future.add_done_callback(lambda done: self._back.put((ticket, done)))

    def collect(self, timeout: float) -> list[tuple[int, Any]]:
        try:
            return [(ticket, done.result()) for ticket, done in take_all(self._back, timeout)]
        except BrokenExecutor as error:
            raise _crash() from error

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)


class _OnRay:
    """Through the same gateway as a sweep, which alone starts Ray."""

    def __init__(self, shared: bytes, workers: int, address: str | None) -> None:
        self.capacity = workers
        self._link = link = Link(embedded=address is None)
        modules, setup = [], WorkerSetup({"HOME": str(Path.home())}, str(Path.cwd()))
        if address is not None:
            modules, setup = copy_code(link.scratch / "code", ()), WorkerSetup()
        link.send(Start(address, workers, str(link.scratch), modules, setup))
        link.send(Share(0, shared))

    def submit(self, ticket: int, bits: bytes) -> None:
        self._link.send(Submit(ticket, pickle.dumps(partial(worker.call, bits)), [0]))

    def collect(self, timeout: float) -> list[tuple[int, Any]]:
        try:
            messages = self._link.receive(timeout)
        except ExecutorFailed as error:
            raise UtilityError(str(error)) from None
        replies = []
        for message in messages:
            match message:
                case Returned(_, Lost()):
                    raise _crash()
                case Returned(ticket, bytes(reply)):
                    replies.append((ticket, pickle.loads(reply)))
                case Refused(reason):
                    raise InputError(reason)
        return replies

    def close(self) -> None:
        self._link.close()


def _crash() -> UtilityError:
    return UtilityError(
        "A worker died while it loaded or called your utility. It may have run out of memory."
    )
