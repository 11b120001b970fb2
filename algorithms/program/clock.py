"""The time of one run of a program, and the rule for what comes after its limit."""

import math
from typing import NamedTuple

# The grace for printing. It is too short for a search to gain by it.
_PRINTING_CPU, _SHARE_OF_LIMIT, _PER_ELEMENT = 0.05, 0.25, 5e-6
_PRINTING_WALL = 0.4
_LONGEST_LOADING = 30


class Moment(NamedTuple):
    cpu: float
    wall: float


class Clock:
    """Follows the moments at which the guard saw things happen."""

    def __init__(self, limit: Moment, n: int) -> None:
        self._limit = limit
        self._start = self._now = Moment(0.0, 0.0)
        self._cpu_limit = limit.cpu
        """Once the wall time is up, the CPU time that had been used by then."""
        self._cpu_grace = min(_PRINTING_CPU, _SHARE_OF_LIMIT * min(limit)) + _PER_ELEMENT * n
        self._wall_grace = max(_PRINTING_WALL, limit.wall) + _PER_ELEMENT * n
        self._at_signal = Moment(0.0, 0.0)

    def hold(self) -> None:
        """Count nothing until `start`. One that never starts must not be waited for for ever."""
        self._start = Moment(math.inf, _LONGEST_LOADING)

    def start(self, cpu_time: float) -> None:
        """Count from here. What came before was loading, which no built-in search pays for."""
        self._start = Moment(cpu_time, self._now.wall)

    def advance(self, now: Moment) -> None:
        self._now = now
        if self._used.wall >= self._limit.wall:
            self._cpu_limit = min(self._cpu_limit, self._used.cpu)

    def note_signal(self) -> None:
        """The grace starts no sooner than SIGTERM, which a busy machine may send late."""
        self._at_signal = self._used

    @property
    def deadline(self) -> Moment:
        return Moment(self._start.cpu + self._limit.cpu, self._start.wall + self._limit.wall)

    @property
    def charged(self) -> Moment:
        """The time so far. Whatever is printed in the grace was found by the limit."""
        return Moment(min(self._used.cpu, self._cpu_limit), min(self._used.wall, self._limit.wall))

    @property
    def is_up(self) -> bool:
        return self._used.cpu >= self._cpu_limit

    @property
    def is_past_grace(self) -> bool:
        cpu, wall = self._used
        last_cpu = max(self._cpu_limit, self._at_signal.cpu) + self._cpu_grace
        return (
            cpu > last_cpu or wall > max(self._limit.wall, self._at_signal.wall) + self._wall_grace
        )

    @property
    def _used(self) -> Moment:
        now, start = self._now, self._start
        return Moment(max(now.cpu - start.cpu, 0.0), max(now.wall - start.wall, 0.0))
