"""The driver's hold on the gateway process."""

import shutil
import subprocess
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Pipe
from queue import SimpleQueue

from problems.errors import InputError
from runner.execute.executor import ExecutorFailed, take_all
from runner.execute.on_ray.environment import gateway_environment, has_ray, make_scratch
from runner.execute.on_ray.session import end_session

_GATEWAY = "runner.execute.on_ray.gateway"
_LOG_LINES_SHOWN = 3


class Link:
    """Starts the gateway process, exchanges messages with it, and ends it.

    Threads do the sending and receiving, so a gateway that hangs cannot block the driver.
    """

    def __init__(self, embedded: bool) -> None:
        if not has_ray():
            raise InputError(
                "Ray is not installed. Install it with 'pip install ray', or, where it has no "
                "build for this Python or platform, use executor=local."
            )
        self.scratch = make_scratch()
        self._log = self.scratch / "gateway.log"
        self._connection, far_end = Pipe()
        environment = gateway_environment(self.scratch, embedded)
        self._token = environment.get("RAY_AUTH_TOKEN")
        with far_end, self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", _GATEWAY, str(far_end.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=environment,
                pass_fds=[far_end.fileno()],
                start_new_session=True,
            )
        self._outbox: SimpleQueue[object] = SimpleQueue()
        self._inbox: SimpleQueue[object] = SimpleQueue()
        self._broken = False
        self._threads = [
            threading.Thread(target=loop, daemon=True) for loop in (self._sending, self._receiving)
        ]
        for thread in self._threads:
            thread.start()

    def send(self, message: object) -> None:
        self._outbox.put(message)

    def receive(self, timeout: float) -> list[object]:
        broken = self._broken  # Read first, so that the last messages are still delivered.
        messages = take_all(self._inbox, timeout)
        if broken and not messages:
            raise ExecutorFailed(f"Ray ended unexpectedly. Its log ends:{self._log_tail()}")
        return messages

    def close(self) -> None:
        self._outbox.put(None)
        end_session(self._process.pid)
        self._process.wait()
        for thread in self._threads:
            thread.join(timeout=0.2)
        self._connection.close()
        shutil.rmtree(self.scratch, ignore_errors=True)

    def _sending(self) -> None:
        with suppress(OSError):
            for message in iter(self._outbox.get, None):
                self._connection.send(message)

    def _receiving(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._inbox.put(self._connection.recv())
        self._broken = True

    def _log_tail(self) -> str:
        lines = self._log.read_text(errors="replace").splitlines()[-_LOG_LINES_SHOWN:]
        words = "".join(f"\n  {line.strip()}" for line in lines)
        return words.replace(self._token, "<token>") if self._token else words
