"""Lets runs in plain Python share a process, or have it to themselves."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from runner.execute.usage import tap_output, untap_output


@dataclass(eq=False)
class Turn:
    is_exclusive: bool
    was_alone: bool = True
    """No other turn has overlapped it so far."""
    has_moved: bool = False
    """It ended in another working folder, which is one for all threads."""


class Turns:
    """A readers-writer lock. While it is held, output is tapped, and the folder is put back."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._active: list[Turn] = []
        self._exclusive_waiting = 0
        self._folder = Path()

    @contextmanager
    def take(self, is_exclusive: bool) -> Iterator[Turn]:
        turn = Turn(is_exclusive)
        with self._changed:
            self._exclusive_waiting += is_exclusive
            self._changed.wait_for(lambda: self._admits(turn))
            self._exclusive_waiting -= is_exclusive
            self._active.append(turn)
            if len(self._active) == 1:
                self._folder = Path.cwd()
                tap_output()
            for each in self._active:
                each.was_alone &= len(self._active) == 1
        try:
            yield turn
        finally:
            with self._changed:
                self._active.remove(turn)
                self._changed.notify_all()
                if not self._active:
                    untap_output()
                if not Path().samefile(self._folder):
                    for each in (turn, *self._active):
                        each.has_moved = True
                    os.chdir(self._folder)

    def _admits(self, turn: Turn) -> bool:
        if turn.is_exclusive:
            return not self._active
        return not (self._exclusive_waiting or any(each.is_exclusive for each in self._active))
