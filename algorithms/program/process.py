"""The worker's hold on one start of a program, through its guard."""

import subprocess
import sys
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import Any

from algorithms.program.clock import Moment
from algorithms.run.cpu_clock import own_process

_TAIL_BYTES = 2000


class GuardedProcess:
    def __init__(self, standard_input: Path, deadline: Moment, **job: Any) -> None:
        """`job` is as guard.py reads it. The guard deletes the job's folder when all is over."""
        (orders, self._orders), (self._reports, reports) = Pipe(False), Pipe(False)
        descriptors = orders.fileno(), reports.fileno()
        guard = [sys.executable, "-P", str(Path(__file__).with_name("guard.py"))]
        with standard_input.open("rb") as source, orders, reports, own_process():
            subprocess.run(
                [*guard, *map(str, descriptors)],
                stdin=source,
                stdout=subprocess.DEVNULL,
                pass_fds=descriptors,
                start_new_session=True,
            )
        self._deadline = deadline
        self._order(job | {"deadline": tuple(deadline)})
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
