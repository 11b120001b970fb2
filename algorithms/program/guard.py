"""Runs a program, times what it prints, stops it at its limits, and ends all that it started.

    python guard.py SOCKET

For each run, the worker sends three descriptors through SOCKET, and this process forks a guard. The
first is the program's input. The second brings the job, and then any new deadline. Its end, which
comes however the worker goes, kills everything. The third gets lists of events: (kind, CPU time,
wall time, data). Timing is done here because a worker may be kept waiting, by the GIL or by scoring
an answer.
"""

import math
import os
import pty
import re
import select
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
import tty
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

import psutil

if TYPE_CHECKING:
    from algorithms.program.run_folder import in_likeness, make_run_folder
    from algorithms.run.descendants import Usage, adopt_orphans, descendants
else:  # Through our package, they would bring NumPy with them, and delay every run.
    sys.path += [str(Path(__file__).parents[1] / name) for name in ("program", "run")]
    from descendants import Usage, adopt_orphans, descendants
    from run_folder import in_likeness, make_run_folder

_SHORTEST_WAIT, _LONGEST_WAIT = 0.001, 0.02
_LAUNCHER_SECONDS = 0.3
_MOST_UNSENT, _CHUNK_BYTES = 256, 2**16


class Guard:
    def __init__(self, orders: Connection) -> None:
        self.events: SimpleQueue[tuple[str, float, float, Any]] = SimpleQueue()
        self._orders, self._job = orders, SimpleNamespace(**orders.recv())
        self._usage, self._began = Usage(), time.monotonic()
        self._outputs: dict[int, str] = {}
        self._result_state: tuple[int, int] | None = None
        self._code: int | None = None
        self._kill_at = math.inf
        self._signalled: set[psutil.Process] = set()
        self._launchers_end_at = math.inf

    def run(self) -> None:
        report: dict[str, Any] = {}
        try:
            program = self._start()
            try:
                report["code"] = self._supervise(program.pid)
            finally:
                self._kill_all(program.pid)
            while ready := select.select(list(self._outputs), [], [], bool(self._outputs))[0]:
                self._pass_on(ready)
            self._pass_on([])
        except Exception as error:
            report["error"] = getattr(error, "strerror", None) or str(error)
        finally:
            ended = self._now()
            shutil.rmtree(self._job.folder, ignore_errors=True)
            self.events.put(("end", *ended, report | {"memory": self._usage.memory_at_most}))

    def _start(self) -> subprocess.Popen[bytes]:
        job = self._job
        folder = make_run_folder(job.home, job.folder / "root")
        # A socket's path must be short, and programs make theirs in TMPDIR.
        (temporary := job.folder / "tmp").symlink_to(folder)
        first, *rest = (in_likeness(word, job.typed, job.home, folder) for word in job.command)
        # Into a pipe, C would hold its lines back until a buffer is full. Not into a terminal.
        (own_output, output), (own_errors, errors) = pty.openpty(), os.pipe()
        tty.setraw(output)
        self._outputs = {own_output: "output", own_errors: "errors"}
        program = subprocess.Popen(
            [first if "/" in first else job.command[0], *rest],
            stdout=output,
            stderr=errors,
            cwd=folder,
            env=job.environment | {"TMPDIR": str(temporary), "PWD": str(folder)},
            process_group=0,
        )
        self._began = time.monotonic()
        os.close(output)
        os.close(errors)
        return program

    def _supervise(self, pid: int) -> int | None:
        """The exit code, or None if the program had to be killed."""
        ready: list[int] = []
        while self._is_running(pid):
            cpu_time, wall_time = self._pass_on(ready)
            if wall_time >= self._kill_at or self._usage.peak_memory > self._job.memory:
                return None
            cpu_deadline, wall_deadline = self._job.deadline
            wait = min((cpu_deadline - cpu_time) / (os.cpu_count() or 1), wall_deadline - wall_time)
            if wait <= 0 and self._kill_at == math.inf:
                self._terminate(spares_launchers=True)
                self._kill_at = wall_time + self._job.grace
                self.events.put(("signal", *self._now(), b""))
            elif self._kill_at < math.inf:
                self._end_launchers(wall_time)
            wait = min(max(wait, _SHORTEST_WAIT), _LONGEST_WAIT / (1 if self._outputs else 10))
            # A program that prints faster than the worker reads must wait for it.
            outputs = self._outputs if self.events.qsize() < _MOST_UNSENT else ()
            ready = select.select([self._orders.fileno(), *outputs], [], [], wait)[0]
            try:
                if self._orders.fileno() in ready:
                    self._job.deadline = self._orders.recv()
            except EOFError:
                return None
        return self._code

    def _is_running(self, pid: int) -> bool:
        """Collect those that have ended. After SIGTERM, a solver may outlive its shell script."""
        was_signalled, has_children = self._kill_at < math.inf, False
        with suppress(ChildProcessError):
            while (ended := os.waitpid(-1, os.WNOHANG))[0]:
                if ended[0] == pid or was_signalled:
                    code = os.waitstatus_to_exitcode(ended[1])
                    self._code = code if self._code is None else max(self._code, code)
            has_children = True
        return has_children or bool(self._outputs) if was_signalled else self._code is None

    def _pass_on(self, ready: list[int]) -> tuple[float, float]:
        """Report what it has written. The clocks are read afterwards, so no time is too early."""
        written = []
        for descriptor in self._outputs.keys() & ready:
            chunk = b""
            with suppress(OSError):  # This is how a terminal ends.
                chunk = os.read(descriptor, _CHUNK_BYTES)
            if chunk:
                written.append((self._outputs[descriptor], chunk))
            else:
                del self._outputs[descriptor]
        with suppress(OSError):
            status = self._job.result.stat()
            if status.st_size and (status.st_size, status.st_mtime_ns) != self._result_state:
                self._result_state = status.st_size, status.st_mtime_ns
                written.append(("result", self._job.result.read_bytes()))
        now = self._now()
        for kind, data in written:
            self.events.put((kind, *now, data))
        return now

    def _now(self) -> tuple[float, float]:
        self._usage.measure()
        return self._usage.cpu_seconds, time.monotonic() - self._began

    def _terminate(self, spares_launchers: bool) -> None:
        """Send SIGTERM, once to each. Not at first to those that the answer has to pass."""
        processes, parents = descendants(), set()
        for process in processes:
            with suppress(psutil.Error):
                parents.add(process.ppid())
        # Parents come first, or one that waits could end before its handler is called.
        for process in [each for each in processes if each not in self._signalled]:
            with suppress(psutil.Error):
                is_busy = process.cpu_times().user > self._usage.cpu_seconds / 4
                if is_busy or not (spares_launchers and _passes_on(process.pid, parents)):
                    self._signalled.add(process)
                    process.terminate()

    def _end_launchers(self, wall_time: float) -> None:
        """Soon after the solver has ended, or a script's loop would start it again and again."""
        if wall_time >= self._launchers_end_at:
            self._terminate(spares_launchers=False)
        elif self._signalled.isdisjoint(descendants()):
            self._launchers_end_at = min(self._launchers_end_at, wall_time + _LAUNCHER_SECONDS)

    def _kill_all(self, group: int) -> None:
        with suppress(OSError):
            os.killpg(group, signal.SIGKILL)
        with suppress(ChildProcessError):
            while True:
                for process in descendants():
                    with suppress(psutil.Error):
                        process.kill()
                os.wait()


def _passes_on(pid: int, parents: set[int]) -> bool:
    """Whether it would die of SIGTERM while it waits, like `tee` or the shell in `solver | tee`."""
    with suppress(OSError):
        status = Path(f"/proc/{pid}/status").read_text(errors="replace")
        handled = int(re.findall(r"SigCgt:\s*(\w+)", status)[0], 16) >> (signal.SIGTERM - 1) & 1
        waits = Path(f"/proc/{pid}/fd/0").is_fifo() or pid in parents
        return waits and not handled
    return False


def serve(requests: socket.socket) -> None:
    # Ray kills a worker's own children without warning, which would leave theirs running.
    if os.fork():
        os._exit(0)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Ended guards then need no collecting.
    while descriptors := socket.recv_fds(requests, 1, 3)[1]:
        if not os.fork():
            requests.close()
            _guard(*descriptors)
            os._exit(0)
        for descriptor in descriptors:
            os.close(descriptor)


def _guard(standard_input: int, orders: int, reports: int) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.dup2(standard_input, 0)
    adopt_orphans(True)
    guard, worker = Guard(Connection(orders)), Connection(reports)
    threading.Thread(target=guard.run).start()
    kind = ""
    while kind != "end":
        events = [guard.events.get() for _ in range(max(guard.events.qsize(), 1))]
        kind = events[-1][0]
        with suppress(OSError):
            worker.send(events)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
