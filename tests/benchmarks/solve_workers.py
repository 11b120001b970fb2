"""How much faster `solve` is with more workers, on a utility that takes 20 ms of CPU time.

python -m tests.benchmarks.solve_workers

The workers' start is included. With --sleep the utility only waits, so cores need not be idle.
"""

import argparse
import time

import numpy as np

import runner

_SECONDS = 0.02


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--budget", type=int, default=500)
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--sleep", action="store_true")
    options = parser.parse_args()
    pairs = np.random.default_rng(0).normal(size=(60, 60))

    def utility(subset):
        end = time.process_time() + _SECONDS
        if options.sleep:
            time.sleep(_SECONDS)
        while not options.sleep and time.process_time() < end:
            pass
        return subset @ pairs @ subset

    print("| size | workers | seconds | speed-up | utility |\n" + "| --- " * 5 + "|")
    for size in (None, 6):
        seconds = []
        for workers in options.workers:
            found = runner.solve(
                utility, n=60, size=size, budget=options.budget, workers=workers, progress=False
            )
            seconds.append(found.seconds)
            print(
                f"| {size or 'any'} | {workers} | {found.seconds:.1f} "
                f"| {seconds[0] / found.seconds:.2f} | {found.objective:.3f} |"
            )


if __name__ == "__main__":
    main()
