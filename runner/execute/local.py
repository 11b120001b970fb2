"""The executor that runs batches on threads of this process. Compiled kernels free the GIL."""

import gc
import threading
from collections.abc import Sequence
from queue import SimpleQueue

from algorithms.run.cpu_clock import own_thread
from runner.execute.batch import Batch
from runner.execute.compiling import Compiler
from runner.execute.cpus import usable_cpus
from runner.execute.executor import BATCHES_PER_WORKER, Reply, take_all
from runner.execute.leftovers import leftovers
from runner.execute.work import Work
from runner.plan import Cell, Plan


class LocalExecutor:
    def __init__(self, plan: Plan) -> None:
        self.workers = plan.executor.workers or usable_cpus()
        self.capacity = BATCHES_PER_WORKER * self.workers
        self.serve(plan.cells)
        self._compiler = Compiler()
        self._open: dict[Batch, Work] = {}
        self._waiting: SimpleQueue[tuple[Batch, Work] | None] = SimpleQueue()
        self._ended: SimpleQueue[Batch] = SimpleQueue()
        leftovers.take_stock()
        gc.freeze()  # Or some run would pay for a sweep of all the caller's objects.
        # Daemons, unlike a ThreadPoolExecutor's threads, cannot hold up the exit after Ctrl-C.
        for _ in range(self.workers):
            threading.Thread(target=self._work, daemon=True).start()

    def serve(self, cells: Sequence[Cell]) -> None:
        self._cells = {cell.cell_id: cell for cell in cells}

    def submit(self, batch: Batch) -> None:
        self._open[batch] = Work(batch, self._cells, self._compiler.announce)
        self._waiting.put((batch, self._open[batch]))

    def collect(self, timeout: float) -> list[Reply]:
        ended = dict.fromkeys(take_all(self._ended, timeout))
        return [(batch, self._open.pop(batch).done()) for batch in ended if batch in self._open]

    def recall(self) -> None:
        for batch, work in self._open.items():
            work.stop()
            self._ended.put(batch)

    def close(self) -> None:
        self.recall()
        leftovers.take_stock()
        gc.unfreeze()
        for _ in range(self.workers):
            self._waiting.put(None)

    @own_thread()
    def _work(self) -> None:
        for batch, work in iter(self._waiting.get, None):
            work.run()
            self._ended.put(batch)
