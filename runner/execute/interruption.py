"""Signals as a flag that the driver looks at, so that none can land in the middle of a write."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class Interruption:
    happened: bool = False
    _raising: bool = False

    def raise_from_now_on(self) -> None:
        """For work that looks at no flag, and that may be cut off anywhere."""
        self._raising = True
        if self.happened:
            raise KeyboardInterrupt

    def handle(self, *_: object) -> None:
        self.happened = True
        if self._raising:
            raise KeyboardInterrupt


@contextmanager
def catching_signals() -> Iterator[Interruption]:
    interruption = Interruption()
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # Respect nohup.
        numbers.append(signal.SIGHUP)
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    previous = {number: signal.signal(number, interruption.handle) for number in numbers}
    try:
        yield interruption
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
