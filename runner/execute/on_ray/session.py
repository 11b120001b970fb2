"""Ending every process that Ray started. They all share the gateway's POSIX session."""

import os
import signal
import time
from contextlib import suppress

import psutil

_PATIENCE_SECONDS = 1.0


def end_session(leader: int) -> None:
    """Kill the session's processes, except the caller. Ray holds nothing that needs saving."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while (members := session_members(leader)) and time.monotonic() < deadline:
        for pid in members:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        time.sleep(0.01)


def session_members(leader: int) -> list[int]:
    members = []
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if os.getsid(pid) == leader and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                members.append(pid)
    return [pid for pid in members if pid != os.getpid()]
