"""Ctrl-C, SIGTERM and a closed terminal, all treated alike."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Interruption:
    """Records that a signal came, and raises KeyboardInterrupt unless that is deferred."""

    def __init__(self) -> None:
        self.happened = False
        self._deferred = False

    @contextmanager
    def deferred(self) -> Iterator[None]:
        """Have a signal only set `happened`, so it cannot land between a batch and the store."""
        self._deferred = True
        try:
            yield
        finally:
            self._deferred = False

    def handle(self, *_: object) -> None:
        self.happened = True
        if not self._deferred:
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
