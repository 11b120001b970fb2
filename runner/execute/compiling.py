"""Telling the user about a cold start, and getting it over with early."""

import threading
from collections.abc import Hashable, Iterable
from contextlib import suppress

from algorithms.engine import Engine
from runner.console import say
from runner.execute.rows import engine_for
from runner.plan import Cell


class Compiler:
    def __init__(self) -> None:
        self._seen: set[Hashable] = set()
        self._lock = threading.Lock()
        self._cancelled = False

    def announce(self, cell: Cell, engine: Engine) -> bool:
        """Say so if the engine's kernel is not in the cache, once per kernel."""
        with self._lock:
            if engine.kernel_key in self._seen:
                return False
            self._seen.add(engine.kernel_key)
        if not engine.needs_compiling():
            return False
        say(f"Compiling {cell.algorithm_name} for {cell.subject.problem_name} (once per machine).")
        return True

    def compile_in_background(self, cells: Iterable[Cell]) -> None:
        """Fill the cache, while Ray starts, with the kernels that these cells need."""
        threading.Thread(target=self._compile_all, args=[cells], daemon=True).start()

    def cancel(self) -> None:
        self._cancelled = True

    def _compile_all(self, cells: Iterable[Cell]) -> None:
        for cell in cells:
            if self._cancelled:
                return
            with suppress(Exception):  # A worker meets the same fault, and reports it.
                engine = engine_for(cell)
                if self.announce(cell, engine):
                    engine.compile()
