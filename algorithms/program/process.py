"""The worker's hold on one start of a program: its output, what it uses, and its end."""

import json
import os
import pty
import re
import selectors
import subprocess
import sys
import tty
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

_TAIL_BYTES = 2000
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_CLOCK_TICK = 1 / os.sysconf("SC_CLK_TCK")


class GuardedProcess:
    def __init__(self, command: list[str], folder: Path, standard_input: Path) -> None:
        """The guard deletes the folder when all is over."""
        # Into a pipe, C would hold its lines back until a buffer is full. Not into a terminal.
        self._output, output = pty.openpty()
        tty.setraw(output)
        self._errors, errors = os.pipe()
        orders, self._orders = os.pipe()
        own_reports, reports = os.pipe()
        guard = [sys.executable, "-P", str(Path(__file__).with_name("guard.py"))]
        with standard_input.open("rb") as source:
            subprocess.run(
                [*guard, str(orders), str(reports), str(folder), *command],
                stdin=source,
                stdout=output,
                stderr=errors,
                pass_fds=(orders, reports),
                start_new_session=True,
            )
        for descriptor in (output, errors, orders, reports):
            os.close(descriptor)
        self._reports = os.fdopen(own_reports)
        self._guard = None
        with suppress(ValueError, psutil.Error):  # A quick program may be over already.
            self._guard = psutil.Process(int(self._reports.readline()))
        self._open = [self._output, self._errors]
        self._unfinished = bytearray()
        self._cpu_time = 0.0
        self._is_killed = False
        self.tail = b""
        self.bytes_read = 0

    @property
    def is_open(self) -> bool:
        """Whether more can be read. The guard holds the output open while the program runs."""
        return bool(self._open)

    def lines(self, timeout: float) -> list[str]:
        """The lines of standard output that end within this time."""
        for descriptor in self._readable(timeout):
            chunk = b""
            with suppress(OSError):  # This is how a terminal ends.
                chunk = os.read(descriptor, 1 << 16)
            self.bytes_read += len(chunk)
            self.tail = (self.tail + chunk)[-_TAIL_BYTES:]
            if not chunk:
                self._open.remove(descriptor)
            if descriptor == self._output:
                self._unfinished += chunk
                if b"\n" in chunk:
                    whole, _, self._unfinished = self._unfinished.rpartition(b"\n")
                    return _decoded(whole)
        return []

    def last_line(self) -> str:
        """What the program printed after its last line break."""
        return _decoded(self._unfinished)[0]

    def usage(self) -> tuple[float, int]:
        """The CPU time of the whole process tree, and the memory that it holds."""
        seconds, memory = 0.0, 0
        with suppress(psutil.Error):
            for process in [self._guard, *self._guard.children(True)] if self._guard else []:
                with suppress(psutil.Error):
                    used = process.cpu_times()
                    seconds += used.children_user + used.children_system
                    if process is not self._guard:
                        seconds += used.user + used.system
                        memory += process.memory_info().rss
        self._cpu_time = max(self._cpu_time, seconds)
        return self._cpu_time, memory

    def cpu_time_by_now(self) -> float:
        """Its CPU time, rounded up to the clock's tick. Infinite once it cannot be read."""
        seconds, memory = self.usage()
        return seconds + _CLOCK_TICK if memory else float("inf")

    def terminate(self) -> None:
        with suppress(OSError):
            os.write(self._orders, b"T")

    def kill(self) -> None:
        if not self._is_killed:
            self._is_killed = True
            os.close(self._orders)

    def close(self) -> dict[str, Any]:
        """Kill what is left, and return the guard's report."""
        self.kill()
        os.close(self._output)
        os.close(self._errors)
        with self._reports:
            report: dict[str, Any] = json.loads(self._reports.read() or "{}")
        return {"seconds": self._cpu_time} | (report or {"error": "its guard was killed"})

    def _readable(self, timeout: float) -> list[int]:
        # `select` fails on a descriptor above 1023, and macOS's `poll` on a terminal.
        with selectors.DefaultSelector() as waiting:
            for descriptor in self._open:
                waiting.register(descriptor, selectors.EVENT_READ)
            return [key.fd for key, _ in waiting.select(timeout)]


def _decoded(raw: bytearray) -> list[str]:
    text = _COLOURS.sub("", raw.decode(errors="replace"))
    return [line.rstrip() for line in text.split("\n")]
