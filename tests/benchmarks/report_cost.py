"""CPU time and peak memory of `python -m runner report`, on folders of made-up runs.

python -m tests.benchmarks.report_cost [small|paper|many_seeds|many_cells ...] [--keep DIR]
"""

import argparse
import csv
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

ROWS_PER_PART = 20_000


def paper_cells(seeds, instances=119):
    """Exponential run lengths that resemble the published ones."""
    import numpy as np

    from runner.paper import published
    from tests.runner.analysis.made_up import cell

    generator = np.random.default_rng(0)
    lines = Path(published.__file__).with_name("published.csv").read_text().splitlines()
    for row in list(csv.DictReader(line for line in lines if line[0] != "#"))[:instances]:
        for algorithm in published.ALGORITHMS:
            successes, mean = map(int, row[algorithm].split()[:2])
            lengths = generator.exponential(mean * 100 / max(successes, 0.01), seeds)
            yield cell(
                np.minimum(1 + lengths, 10**7),
                problem=row["problem"],
                instance=row["instance"],
                n=int(row["n"]),
                optimum=float(row["optimum"]),
                algorithm=algorithm,
                params=published._params(row["problem"], algorithm),
                base_algorithm=algorithm[8:] or None,
                algorithm_revision="1+1" if algorithm[8:] else "1",
                protocol="published",
                budget=10**7,
                trace_length=64,
            )


def short_cells(instances, seeds):
    import numpy as np

    from tests.runner.analysis.made_up import TS, cell, wrapper

    generator = np.random.default_rng(0)
    algorithms = [{}, wrapper(), {"algorithm": "ts", "params": TS}, wrapper("ts", TS)]
    for instance in range(instances):
        for algorithm in algorithms:
            for first in range(0, seeds, ROWS_PER_PART):
                seed = np.arange(first, min(seeds, first + ROWS_PER_PART))
                lengths = np.minimum(1 + generator.exponential(500, len(seed)), 1000)
                yield cell(
                    lengths, instance=f"g{instance}", seed=seed, trace_length=20, **algorithm
                )


FOLDERS = {
    "small": lambda: paper_cells(seeds=20, instances=2),
    "paper": lambda: paper_cells(seeds=100),
    "many_seeds": lambda: short_cells(instances=2, seeds=250_000),
    "many_cells": lambda: short_cells(instances=5000, seeds=100),
}


def fill(name, folder):
    from runner.store.parts import write_part
    from tests.runner.analysis.made_up import runs

    waiting, rows = [], 0
    for each in FOLDERS[name]():
        waiting.append(each)
        rows += len(each)
        if sum(map(len, waiting)) >= ROWS_PER_PART:
            write_part(folder, runs(*waiting))
            waiting = []
    if waiting:
        write_part(folder, runs(*waiting))
    return rows


def measure(name, folder):
    # A child starts with its parent's peak memory, so this process must stay small.
    with ProcessPoolExecutor(1) as pool:
        rows = pool.submit(fill, name, folder).result()
    command = [sys.executable, "-m", "runner", "report", str(folder)]
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"The report of {name} failed.")
    print(
        f"{name:<11}{rows:>10,} runs {usage.ru_utime + usage.ru_stime:6.1f} s of CPU "
        f"{usage.ru_maxrss / 1024:5.0f} MB, "
        f"report.html {(folder / 'report.html').stat().st_size / 1e6:.2f} MB"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("names", nargs="*", default=list(FOLDERS))
    parser.add_argument("--keep", type=Path, help="leave the folders here, to look at")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in options.names:
            measure(name, (options.keep or Path(scratch)) / name)
