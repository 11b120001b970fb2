"""Ctrl-C, SIGTERM and a closed terminal, which end the work without losing what it has."""

import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager


class Interruption:
    """Records that a signal came, and raises KeyboardInterrupt unless that is deferred."""

    def __init__(self, yields_to_second: bool = False) -> None:
        """With `yields_to_second`, a second Ctrl-C raises even then."""
        self.happened = self.by_sigterm = False
        self._yields_to_second, self._deferred = yields_to_second, False

    def defer(self) -> None:
        """From now on there is something to lose, so a signal only sets `happened`."""
        self._deferred = True

    @contextmanager
    def deferred(self) -> Iterator[None]:
        self.defer()
        try:
            yield
        finally:
            self._deferred = False

    def handle(self, number: int, _: object) -> None:
        # A SIGTERM often comes twice: to the process, and to its group.
        insists = self._yields_to_second and self.happened and number == signal.SIGINT
        self.happened, self.by_sigterm = True, number == signal.SIGTERM
        if insists or not self._deferred:
            raise KeyboardInterrupt


def catching_signals() -> AbstractContextManager[Interruption]:
    """For a sweep, which stores its runs before it ends, whatever ends it."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # Respect nohup.
        numbers.append(signal.SIGHUP)
    return _handling(numbers, Interruption())


def noting_signals(*numbers: int) -> AbstractContextManager[Interruption]:
    """For `solve`, which leaves a signal alone if the caller's program has a use for it."""
    usual = signal.default_int_handler, signal.SIG_DFL
    unclaimed = [number for number in numbers if signal.getsignal(number) in usual]
    return _handling(unclaimed, Interruption(yields_to_second=True))


@contextmanager
def _handling(numbers: Sequence[int], interruption: Interruption) -> Iterator[Interruption]:
    is_main = threading.current_thread() is threading.main_thread()
    previous = {each: signal.signal(each, interruption.handle) for each in numbers if is_main}
    try:
        yield interruption
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
