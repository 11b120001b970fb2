"""What a sweep costs besides its searches: runs/s, and the driver's CPU and memory.

python -m tests.benchmarks.throughput                        # 200,000 short runs through Ray
python -m tests.benchmarks.throughput --runs 2000000
python -m tests.benchmarks.throughput --empty-batches 1000   # the driver's cost of a batch
python -m tests.benchmarks.throughput --runs 100 --executor local
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil

from runner.config import load_plan
from runner.execute.batch import Batch
from runner.execute.executing import start_executor
from runner.store.reading import read_batches, read_manifest

_SAMPLE_SECONDS = 0.25
# No optimum is known for these, so every run spends its whole budget.
_GRID = [
    "problem=max_clique",
    "instances=[planted_clique:n100:seed1,planted_clique:n100:seed2]",
    "algorithms=[shc,compset_shc]",
]
_CELLS = 4


class Watch:
    """Samples a sweep's processes. CPU counts from its first stored part to its last sample."""

    def __init__(self, pid, output):
        self._driver = psutil.Process(pid)
        self._output = output
        self._gateway = None
        self.peak_bytes = 0
        self.samples = []

    def sample(self):
        with suppress(psutil.Error):
            self._gateway = self._gateway or next(
                filter(_is_gateway, self._driver.children()), None
            )
            alive = self._gateway is not None and self._gateway.is_running()
            own = [self._driver, self._gateway] if alive else [self._driver]
            self.peak_bytes = max(self.peak_bytes, sum(p.memory_info().rss for p in own))
            if alive and next(self._output.glob("runs/*"), None):
                workers = [p for p in self._gateway.children(recursive=True) if _is_worker(p)]
                if workers:
                    self.samples.append((time.monotonic(), _cpu(own), _cpu(workers)))


def _is_gateway(process):
    return "runner.execute.on_ray.gateway" in process.cmdline()


def _is_worker(process):
    return process.name().startswith(("ray::run_batch", "ray::IDLE"))


def _cpu(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def measure(settings, output):
    command = [sys.executable, "-m", "runner", *_GRID, *settings, f"output={output}"]
    started = time.monotonic()
    sweep = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    watch = Watch(sweep.pid, output)
    while sweep.returncode is None:
        watch.sample()
        with suppress(subprocess.TimeoutExpired):
            sweep.wait(_SAMPLE_SECONDS)
    if sweep.returncode:
        sys.exit(f"The sweep ended with exit code {sweep.returncode}.")
    return time.monotonic() - started, watch


def report(output, seconds, watch):
    runs = sum(len(batch) for batch in read_batches(output, ["seed"]))
    parts = list(output.glob("runs/*"))
    print(f"{runs:,} runs in {seconds:.1f} s, start to report: {runs / seconds:,.0f} runs/s")
    print(f"peak memory of the driver and its gateway: {watch.peak_bytes / 1e6:,.0f} MB")
    print(f"stored: {len(parts)} parts, {sum(p.stat().st_size for p in parts) / runs:,.0f} B a run")
    if len(watch.samples) > 2:
        # The last sample may have caught Ray half ended.
        window, driver, workers = (
            b - a for a, b in zip(watch.samples[0], watch.samples[-2], strict=True)
        )
        count = read_manifest(output)["invocations"][-1]["workers"]
        print(f"once Ray is up, its {count} workers are {workers / window / count:.1%} busy")
        print(f"and the driver uses one core for every {workers / driver:,.0f} of theirs")


def time_empty_batches(count):
    with closing(start_executor(load_plan(_GRID))) as executor:
        _exchange(executor, 20)  # Until the workers are up.
        own = [psutil.Process(), *psutil.Process().children()]
        before = _cpu(own)
        _exchange(executor, count)
        milliseconds = (_cpu(own) - before) / count * 1e3
    print(f"a batch costs the driver and its gateway {milliseconds:.1f} ms of CPU")


def _exchange(executor, count):
    sent = returned = 0
    while returned < count:
        while sent < min(count, returned + executor.capacity):
            executor.submit(Batch((), 1.0, 1))
            sent += 1
        returned += len(executor.collect(0.1))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--runs", type=int, default=200_000)
    parser.add_argument("--budget", default="1000")
    parser.add_argument("--executor", default="ray")
    parser.add_argument("--empty-batches", type=int, metavar="N")
    options = parser.parse_args()
    if options.empty_batches:
        time_empty_batches(options.empty_batches)
        return
    settings = [f"seeds={options.runs // _CELLS}", f"budget={options.budget}"]
    with tempfile.TemporaryDirectory() as folder:
        measure(["seeds=1", "budget=1", "executor=local"], Path(folder, "cache-warming"))
        output = Path(folder, "measured")
        report(output, *measure([*settings, f"executor={options.executor}"], output))


if __name__ == "__main__":
    main()
