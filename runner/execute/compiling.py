"""Telling the user about a cold start, and getting it over with early."""

import threading
from collections.abc import Hashable, Iterable
from contextlib import suppress

from runner.console import say
from runner.execute.running import AnyEngine, engine_for
from runner.plan import Cell


class Compiler:
    """Announces the kernels that need compiling, and can compile them in the background."""

    def __init__(self) -> None:
        self._seen: set[Hashable] = set()
        self._lock = threading.Lock()
        self._cancelled = False

    def announce(self, cell: Cell, engine: AnyEngine) -> bool:
        """Say so if the engine's kernel is not in the cache, once per kernel."""
        # All searches in plain Python call the same machine code of a problem.
        key = engine.kernel_key or cell.instance.problem_name
        with self._lock:
            if key in self._seen:
                return False
            self._seen.add(key)
        if not engine.needs_compiling():
            return False
        say(f"Compiling {cell.algorithm.name} for {cell.instance.problem_name} (once per machine).")
        return True

    def compile_in_background(self, cells: Iterable[Cell]) -> None:
        """Fill the cache, while Ray starts, with the kernels that these cells need."""
        threading.Thread(target=self._compile_all, args=[cells], daemon=True).start()

    def cancel(self) -> None:
        self._cancelled = True

    def _compile_all(self, cells: Iterable[Cell]) -> None:
        cold = []
        # Parameters and budgets seldom change a kernel. If one does, a worker compiles it.
        for cell in {(cell.instance, cell.algorithm.name): cell for cell in cells}.values():
            with suppress(Exception):  # A worker meets the same fault, and reports it.
                if not self._cancelled and self.announce(cell, engine_for(cell)):
                    cold.append(cell)
        # Workers begin at the front, and compile for themselves what is not ready.
        for cell in reversed(cold):
            with suppress(Exception):
                if not self._cancelled:
                    engine_for(cell).compile()
