"""An engine whose runs pay for all that they use, and leave nothing to the next."""

import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from algorithms.algorithm import Algorithm
from algorithms.function import FunctionAlgorithm
from algorithms.own_copy import own_copy
from algorithms.run.cpu_clock import HAS_THREAD_CLOCKS, RunClock, own_thread
from algorithms.run.engine import Engine
from algorithms.run.outcome import Outcome
from problems.function import remembering
from problems.kernels.words import RUN_CLOCK
from problems.problem import Problem
from runner.execute.turns import Turns
from runner.execute.usage import MemoryMeter, printed_since_last_call

_FREE_SET_UP_SECONDS = 1e-3
"""Laying out arrays is free for a built-in search, and so it is for a plug-in."""
_turns = Turns()
_loners: set[str] = set()
"""The cells whose runs are known to need the process to themselves."""


class MemoryExceeded(Exception):
    """The run has passed `memory_limit`."""


class _Timed(NamedTuple):
    outcome: Outcome
    wall_seconds: float


class _Use(NamedTuple):
    result: Any
    seconds: float
    memory: int
    output: str | None


class SweepEngine(Engine):
    """Threads, children, memory and the working folder belong to a process, and not to a run.

    So where they mattered while another run in plain Python was active, a run is made again, alone.
    Under a limit on memory, it is alone from the start.
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        *rules: Any,
        memory_limit: float | None,
        cell_id: str,
        **options: Any,
    ) -> None:
        self._algorithm, self._is_plugin = algorithm, is_plugin(algorithm)
        self._most_bytes = (memory_limit or float("inf")) * 2**30
        self._cell_id = cell_id
        self._set_up_seconds: float | None = None
        super().__init__(problem, algorithm, *rules, drops_late_answers=True, **options)
        self._array_bytes = self.array_bytes

    def run(self, seed: int, set_up_seconds: float = 0.0) -> Outcome:
        self.compile()
        use, is_redone = None, False
        while use is None:
            if self._is_plugin and self._set_up_seconds is None:
                self.renew(self._algorithm)
            spent, self._set_up_seconds = self._set_up_seconds or 0.0, None
            job = partial(self._timed_run, seed, spent)
            use = _Use(job(), 0, 0, None) if self.kernel_key else self._metered(job, is_redone)
            is_redone = True
        if (memory := self._array_bytes + use.memory) > self._most_bytes:
            raise MemoryExceeded(f"it took more than memory_limit={self._most_bytes / 2**30:g} GB")
        outcome, wall = use.result
        return replace(outcome, wall_seconds=wall, peak_memory=memory, output=use.output)

    def _timed_run(self, seed: int, spent: float) -> _Timed:
        began = time.perf_counter()
        with remembering(self._problem):  # Afresh, if the run is made again.
            outcome = super().run(seed, spent)
        return _Timed(outcome, time.perf_counter() - began + spent)

    def _lost_time_to_warming(self, use: _Use, before: tuple[int, float]) -> bool:
        """Whether a first import or compiling took time that the cell's other runs will have."""
        is_out_of_time = isinstance(use.result, _Timed) and use.result.outcome.timed_out
        return is_out_of_time and _warmth() != before

    def _new_searcher(self, algorithm: Algorithm) -> Any:
        build = super()._new_searcher
        if not self._is_plugin:
            return build(algorithm)
        if type(algorithm) is FunctionAlgorithm:  # It has no set-up of its own.
            self._set_up_seconds = 0.0
            return build(own_copy(algorithm))
        use = self._metered(partial(build, own_copy(algorithm)), False)
        use = use or self._metered(partial(build, own_copy(algorithm)), True)
        assert use
        self._set_up_seconds = 0.0 if use.seconds < _FREE_SET_UP_SECONDS else use.seconds
        return use.result

    def _metered(self, job: Callable[[], Any], is_redone: bool) -> _Use | None:
        """What the job gave and used. None if that cannot be told from another run's."""
        # Otherwise no verdict rests on seconds, and a utility's own processes may run side by side.
        is_timed = self._is_plugin or self._time_limits != (None, None)
        is_limited = self._most_bytes < float("inf")
        with ExitStack() as stack:
            turn = stack.enter_context(
                _turns.take(is_redone or is_limited or self._cell_id in _loners)
            )
            stack.enter_context(own_thread())
            memory = MemoryMeter(turn.was_alone)
            if is_limited and hasattr(self, "_array_bytes"):
                stack.enter_context(memory.watching(self._most_bytes, self.expire))
            printed_since_last_call()
            clock = RunClock() if is_timed and HAS_THREAD_CLOCKS else None
            warmth = _warmth()
            stack.callback(RUN_CLOCK.reset, RUN_CLOCK.set(clock))
            use = _Use(job(), clock() if clock else 0.0, memory.peak(), printed_since_last_call())
            memory.give_back()
        if self._lost_time_to_warming(use, warmth) and not is_redone:
            return None
        if not (turn.has_moved or (clock and clock.has_helpers)):
            return use
        if turn.was_alone:
            _loners.add(self._cell_id)
        return use if turn.was_alone else None


def _warmth() -> tuple[int, float]:
    """The number of loaded modules, and the seconds that this thread has spent on compiling."""
    listener = sys.modules.get("problems.kernels.native.compile_time")
    return len(sys.modules), listener.compiling_seconds() if listener else 0.0


def is_plugin(algorithm: Algorithm) -> bool:
    """Whether it runs code of the user's."""
    inner, kind = getattr(algorithm, "search", None), type(algorithm)
    is_ours = kind.__module__.startswith("algorithms.") and kind is not FunctionAlgorithm
    return not is_ours or (isinstance(inner, Algorithm) and is_plugin(inner))
