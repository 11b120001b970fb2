"""The real driver, scheduler and store against simulated workers, which only wait.

python -m tests.benchmarks.many_workers --workers 1000 --run-seconds 1

Batches and rows are pickled as for Ray, but Ray's own cost of a batch is not in the figures:
`tests.benchmarks.throughput --empty-batches` measures that. Making up the rows is not counted.
"""

import argparse
import heapq
import pickle
import tempfile
import time
from itertools import count
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pyarrow as pa

from runner.config import load_plan
from runner.execute.batch import Batch, Done, Effort, Slice
from runner.execute.driver import Driver, Tally
from runner.execute.executor import BATCHES_PER_WORKER
from runner.execute.progress import Progress
from runner.execute.scheduler import Scheduler
from runner.execute.work import Work
from runner.interruption import Interruption
from runner.plan import run_id
from runner.store.writer import open_writer

_SAMPLES = 20
_INSTANCES = ",".join(f"planted_clique:n100:seed{seed}" for seed in range(50))


class SimulatedWorkers:
    """Their clock leaves out the time that the simulation itself takes, and skips idle waits."""

    def __init__(self, plan, workers, run_seconds):
        self.workers, self.capacity = workers, BATCHES_PER_WORKER * workers
        self.batches, self.busy_seconds, self.own_cpu = 0, 0.0, 0.0
        self._run_seconds = run_seconds
        self._free_at, self._out, self._tickets = [0.0] * workers, [], count()
        self._skipped = 0.0
        cells = {cell.cell_id: cell for cell in plan.cells}
        self._first_sample = {cell_id: _SAMPLES * i for i, cell_id in enumerate(cells)}
        work = Work(Batch(tuple(Slice(key, np.arange(_SAMPLES)) for key in cells), 600, 1), cells)
        work.run()
        self._samples = work.done().rows
        self._began = time.process_time()

    def driver_cpu(self):
        return time.process_time() - self._began - self.own_cpu

    def now(self):
        return self.driver_cpu() + self._skipped

    def submit(self, batch):
        pickle.dumps(batch)
        seconds = self._run_seconds * sum(len(piece.seeds) for piece in batch.slices)
        end = max(self.now(), self._free_at[0]) + seconds
        heapq.heapreplace(self._free_at, end)
        heapq.heappush(self._out, (end, next(self._tickets), batch))
        self.batches += 1
        self.busy_seconds += seconds

    def collect(self, timeout):
        self._skipped += min(timeout, max(0, self._out[0][0] - self.now()))
        now, replies = self.now(), []
        while self._out and self._out[0][0] <= now:
            batch = heapq.heappop(self._out)[2]
            began = time.process_time()
            pickled = pickle.dumps(self._done(batch), pickle.HIGHEST_PROTOCOL)
            self.own_cpu += time.process_time() - began
            replies.append((batch, pickle.loads(pickled)))
        return replies

    def _done(self, batch):
        runs = [(piece.cell_id, seed) for piece in batch.slices for seed in piece.seeds.tolist()]
        rows = self._samples.take([self._first_sample[key] + seed % _SAMPLES for key, seed in runs])
        own = {"seed": [seed for _, seed in runs], "run_id": [run_id(*run) for run in runs]}
        for name, values in own.items():
            field, position = rows.schema.field(name), rows.schema.get_field_index(name)
            rows = rows.set_column(position, field, pa.array(values, field.type))
        sizes = [len(piece.seeds) for piece in batch.slices]
        return Done([Effort(size, size * self._run_seconds, 0.0, 0) for size in sizes], rows)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--workers", type=int, default=1000)
    parser.add_argument("--run-seconds", type=float, default=1.0)
    parser.add_argument("--runs", type=int, default=200_000)
    options = parser.parse_args()
    seeds = options.runs // 100
    grid = [f"instances=[{_INSTANCES}]", "algorithms=[shc,compset_shc]", f"seeds={seeds}"]
    plan = load_plan(["problem=max_clique", *grid, "budget=1000"])
    scheduler = Scheduler(plan, {cell.cell_id: np.arange(seeds) for cell in plan.cells}, {})
    workers, tally = SimulatedWorkers(plan, options.workers, options.run_seconds), Tally()
    with tempfile.TemporaryDirectory() as folder, open_writer(Path(folder)) as writer:
        progress = Progress(plan.run_count, 0, "", 0.5, lambda *_: None)
        # The writer flushes by the clock, so it must see the simulated one.
        with mock.patch("runner.store.writer.time", SimpleNamespace(monotonic=workers.now)):
            Driver(scheduler, workers, writer, tally, 1).run(Interruption(), progress)
            writer.flush()
        seconds, cpu = workers.now(), workers.driver_cpu()
    assert tally.runs == plan.run_count
    print(f"{tally.runs:,} runs in {workers.batches:,} batches, in {seconds:.1f} simulated seconds")
    print(f"the driver uses {cpu / seconds:.0%} of a core: {cpu / tally.runs * 1e6:.0f} µs a run")
    print(f"the workers are {workers.busy_seconds / options.workers / seconds:.0%} busy")


if __name__ == "__main__":
    main()
