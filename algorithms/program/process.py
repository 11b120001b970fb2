"""The worker's hold on one start of a program, through its guard."""

import os
import re
import resource
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from algorithms.program.clock import Moment
from algorithms.run.cpu_clock import own_process

_TAIL_BYTES = 2000


class _Guards:
    """The process that forks this worker's guards. A new Python for each would take 70 ms."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._socket: socket.socket | None = None
        self._inherited: object = None

    def start(self, descriptors: list[int]) -> None:
        with self._lock:
            before, self._inherited = self._inherited, _inherited_settings()
            if self._socket:
                with suppress(OSError):  # It may have been killed.
                    if before == self._inherited:
                        socket.send_fds(self._socket, [b"."], descriptors)
                        return
                self._socket.close()
            self._socket, theirs = socket.socketpair()
            script = Path(__file__).with_name("guard.py")
            with theirs, own_process():
                subprocess.run(
                    [sys.executable, "-P", script, str(theirs.fileno())],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    pass_fds=[theirs.fileno()],
                    start_new_session=True,
                )
            with suppress(OSError):  # If it did not start, the run learns so from its reports.
                socket.send_fds(self._socket, [b"."], descriptors)


def _inherited_settings() -> object:
    """What a program takes from the thread that starts it: limits, priority, CPUs, user, umask."""
    kinds = [kind for name, kind in vars(resource).items() if name.startswith("RLIMIT_")]
    settings: list[object] = [*map(resource.getrlimit, kinds), os.getpriority(os.PRIO_PROCESS, 0)]
    with suppress(OSError):
        status = Path("/proc/thread-self/status").read_bytes()
        settings += re.findall(rb"(?m)^(?:Umask|Uid|Gid|Cpus_allowed):.*", status)
    return settings


_guards = _Guards()
os.register_at_fork(after_in_child=_guards.__init__)  # type: ignore[misc]


class GuardedProcess:
    def __init__(self, standard_input: Path, deadline: Moment, **job: Any) -> None:
        """`job` is as guard.py reads it. The guard deletes the job's folder when all is over."""
        (orders, self._orders), (self._reports, reports) = Pipe(False), Pipe(False)
        with standard_input.open("rb") as source, orders, reports:
            _guards.start([source.fileno(), orders.fileno(), reports.fileno()])
        self._deadline = deadline
        self._order(job | {"deadline": tuple(deadline), "environment": dict(os.environ)})
        self._tail = b""
        self.bytes_read = 0
        self.was_signalled = False
        self.report: dict[str, Any] = {}
        """Empty until the end. Then the peak `memory`, and the exit `code` or an `error`."""

    @property
    def tail(self) -> str:
        """The end of its standard output and error."""
        return self._tail.decode(errors="replace")

    def events(self, timeout: float | None) -> list[tuple[str, Moment, Any]]:
        """What the guard reports within this time: the kind, the moment and the data of each."""
        try:
            events = self._reports.recv() if self._reports.poll(timeout) else []
        except (EOFError, OSError):
            self.report, events = {"error": "its guard was killed"}, []
        for kind, _, _, data in events:
            self.was_signalled |= kind == "signal"
            if kind == "end":
                self.report = data
            elif kind != "result":
                self.bytes_read += len(data)
                self._tail = (self._tail + data)[-_TAIL_BYTES:]
        return [(kind, Moment(cpu, wall), data) for kind, cpu, wall, data in events]

    def terminate_at(self, deadline: Moment) -> None:
        """Have SIGTERM sent as soon as either clock gets there."""
        if deadline != self._deadline:
            self._deadline = deadline
            self._order(tuple(deadline))

    def close(self) -> None:
        """Kill what is left, and wait for the guard's report."""
        self._orders.close()
        with self._reports:
            while not self.report:
                self.events(None)

    def _order(self, order: object) -> None:
        with suppress(OSError):  # The guard may be done already.
            self._orders.send(order)
