"""Calls of a utility as Ray tasks."""

import pickle
from functools import partial
from pathlib import Path
from typing import Any

from problems.errors import InputError
from problems.function import UtilityError
from runner.execute.batch import Lost
from runner.execute.executor import ExecutorFailed
from runner.execute.on_ray.driver.link import Link
from runner.execute.on_ray.messages import Refused, Returned, Share, Start, Submit, WorkerSetup
from runner.execute.shipping import copy_code
from runner.solving.slow import worker


class RayPool:
    """Runs calls on Ray, through the same gateway as a sweep, which alone starts Ray."""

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
                    raise UtilityError(worker.DIED)
                case Returned(ticket, bytes(reply)):
                    replies.append((ticket, pickle.loads(reply)))
                case Refused(reason):
                    raise InputError(reason)
        return replies

    def close(self) -> None:
        self._link.close()
