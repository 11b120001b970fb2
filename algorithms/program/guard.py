"""Runs a program, and ends all that it started as soon as the worker is gone, however it went.

    python guard.py ORDERS REPORTS FOLDER COMMAND...

A byte on the descriptor ORDERS sends the program SIGTERM, and its end kills everything. REPORTS
gets a line with this process's id, and one of JSON at the end. FOLDER is then deleted. This file
imports nothing of ours, so that it starts at once.
"""

import ctypes
import json
import os
import resource
import select
import shutil
import signal
import subprocess
import sys
from contextlib import suppress

import psutil

_PR_SET_CHILD_SUBREAPER = 36
_POLL_MILLISECONDS = 5


def main(orders: int, reports: int, folder: str, command: list[str]) -> None:
    # Ray kills a worker's own children without warning, which would leave theirs running.
    if os.fork():
        os._exit(0)
    if sys.platform == "linux":  # Adopt those who leave their parent or their session.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    report: dict[str, object] = {}
    try:
        os.write(reports, f"{os.getpid()}\n".encode())
        report["code"] = _supervise(command, orders)
    except OSError as error:
        report["error"] = error.strerror
    finally:
        report["seconds"] = _end_descendants()
        shutil.rmtree(folder, ignore_errors=True)
        with suppress(OSError):
            os.write(reports, json.dumps(report).encode())


def _supervise(command: list[str], orders: int) -> int | None:
    """The exit code, or None if the program had to be killed."""
    waiting = select.poll()
    waiting.register(orders, select.POLLIN)
    program = subprocess.Popen(command, process_group=0)
    try:
        while program.poll() is None:
            if waiting.poll(_POLL_MILLISECONDS):
                if not os.read(orders, 1):
                    return None
                _signal_group(program.pid, signal.SIGTERM)
        return program.returncode
    finally:
        _signal_group(program.pid, signal.SIGKILL)


def _signal_group(group: int, number: int) -> None:
    with suppress(OSError):
        os.killpg(group, number)


def _end_descendants() -> float:
    """Returns the CPU time of them all."""
    with suppress(ChildProcessError):
        while True:
            for process in psutil.Process().children(recursive=True):
                with suppress(psutil.Error):
                    process.kill()
            os.wait()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3], sys.argv[4:])
