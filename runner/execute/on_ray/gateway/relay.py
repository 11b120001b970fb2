"""Batches as Ray tasks: the gateway's work."""

import re
import time
from concurrent.futures import Future
from dataclasses import dataclass
from multiprocessing.connection import Connection
from queue import SimpleQueue
from typing import Any

import numpy as np
import ray

from problems.errors import InputError
from runner.execute.batch import NODE_DIED, Lost
from runner.execute.executor import take_all
from runner.execute.on_ray.gateway.connecting import connect
from runner.execute.on_ray.messages import (
    Cpus,
    Forget,
    Recall,
    Refused,
    Returned,
    Share,
    Start,
    Submit,
)
from runner.execute.on_ray.worker import run_batch

_CPU_POLL_SECONDS = 1.0
# The scheduler retries, in pieces. Ray would retry a batch that exhausts the memory for ever.
_remote_batch = ray.remote(num_cpus=1, max_retries=0)(run_batch)


@dataclass(frozen=True)
class _Ended:
    ticket: int
    future: Future[bytes]


class Relay:
    """Turns the driver's messages into Ray tasks, and sends their results back."""

    def __init__(self, driver: Connection, inbox: SimpleQueue[object], start: Start) -> None:
        self._driver = driver
        self._inbox = inbox
        self._start = start
        self._shared: dict[int, Any] = {}
        self._tasks: dict[int, Any] = {}

    def serve(self) -> None:
        try:
            connect(self._start)
            while True:
                self._driver.send(Cpus(self._count_cpus()))
                next_poll = time.monotonic() + _CPU_POLL_SECONDS
                while (wait := next_poll - time.monotonic()) > 0:
                    for message in take_all(self._inbox, wait):
                        self._handle(message)
        except InputError as error:
            self._driver.send(Refused(str(error)))

    def _count_cpus(self) -> int:
        if self._start.address is None:
            return self._start.cpus
        return int(ray.cluster_resources().get("CPU", 0))

    def _handle(self, message: object) -> None:
        match message:
            case Share(instance, cells):
                # As an array, a task gets it without a copy.
                self._shared[instance] = ray.put(np.frombuffer(cells, np.uint8))
            case Forget():
                self._shared.clear()
            case Submit(ticket, batch, instances):
                shared = [self._shared[instance] for instance in instances]
                task = _remote_batch.remote(batch, self._start.worker_setup, instances, *shared)
                self._tasks[ticket] = task
                task.future().add_done_callback(lambda done: self._inbox.put(_Ended(ticket, done)))
            case _Ended(ticket, future):
                del self._tasks[ticket]
                self._driver.send(Returned(ticket, _reply(future)))
            case Recall():
                for task in self._tasks.values():
                    ray.cancel(task)


def _reply(future: Future[bytes]) -> bytes | Lost:
    errors = ray.exceptions
    try:
        return future.result()
    except errors.TaskCancelledError:
        return Lost("it was recalled")
    except errors.OutOfMemoryError as error:
        cause = "its worker was killed because the node ran out of memory"
        return Lost(cause, str(error), _memory_share(str(error)))
    except errors.NodeDiedError as error:
        return Lost(NODE_DIED, str(error))
    except (errors.RayTaskError, errors.RuntimeEnvSetupError) as error:
        # Runs catch their own exceptions, so this worker could not even load the batch.
        raise InputError(
            "A Ray worker cannot load the sweep's code. Every node needs the dependencies of "
            f"compset-runner and of your plug-ins installed.\n{error}"
        ) from error
    except errors.RayError as error:
        return Lost("its worker process crashed or was killed", str(error))


def _memory_share(report: str) -> float:
    """The killed worker's share of the memory, from Ray's prose. If that changes, it is 1."""
    own = re.findall(r"Selected to kill: .*?memory used=(\d+\.?\d*)GB", report)
    in_use = re.search(r"was (\d+\.?\d*)GB", report)
    return max(map(float, own)) / max(float(in_use[1]), 0.01) if own and in_use else 1.0
