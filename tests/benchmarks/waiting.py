"""How long a user waits for `solve` and for a small sweep, beside an earlier commit, in turns.

python -m tests.benchmarks.waiting [tiny|cold|warm|sweep|report|settings ...] [--beside COMMIT]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

from runner.precompiling import samples

ROOT = Path(__file__).parents[2]
INSTANCES = {problem: instances[0] for problem, instances in samples().items()}
SWEEP = "+experiment=vertex_cover instances=[hamming6-2,johnson8-4-4] seeds=10 budget=1e5"
RESUMED = (
    "problem=max_clique seeds=200 budget=1e3 "
    f"instances=[{','.join(f'planted_clique:n100:seed{seed}' for seed in range(20))}]"
)
SETTINGS = (
    "problem=max_clique algorithms=[ts] seeds=10 budget=1e4 "
    f"algorithm.ts.tenure=[{','.join(map(str, range(1, 121)))}] "
    f"instances=[{','.join(f'planted_clique:n150:seed{seed}' for seed in range(10))}]"
)


class Tree:
    """One version of the source, with its own kernel cache."""

    def __init__(self, source, scratch):
        self.source, self.scratch = source, Path(scratch)
        self.cache = tempfile.mkdtemp(dir=scratch)

    def python(self, *words, is_cold=False):
        """The seconds that it took, and what it printed. None if it failed."""
        cache = tempfile.mkdtemp(dir=self.scratch) if is_cold else self.cache
        variables = os.environ | {"PYTHONPATH": str(self.source), "RUNNER_CACHE": cache}
        variables["PYTHONPYCACHEPREFIX"] = str(self.scratch / "bytecode")
        variables.pop("PYTHONDONTWRITEBYTECODE", None)
        began = time.perf_counter()
        done = subprocess.run(
            [sys.executable, *words], env=variables, cwd=self.scratch, capture_output=True
        )
        return None if done.returncode else (time.perf_counter() - began, done.stdout)

    def solve(self, problem, instance, is_cold):
        """The seconds beyond the search's own."""
        words = "-m", "runner", "solve", problem, instance, "--time", "0.2", "--json"
        done = self.python(*words, is_cold=is_cold)
        return done and done[0] - json.loads(done[1])["seconds"]

    def whole(self, command):
        done = self.python("-m", "runner", *command.split())
        return done and done[0]

    def sweep(self, keys):
        return self.whole(f"{keys} output={tempfile.mkdtemp(dir=self.scratch)}")

    def resume(self, keys):
        return self.whole(f"{keys} executor=local output={self.cache}/{len(keys)}")

    def report(self, keys):
        if not (folder := Path(self.cache, str(len(keys)))).exists():
            self.resume(keys)
        return self.whole(f"report {folder}")


def jobs():
    """Each job's group and name, what times it, and whether it needs a first run untimed."""

    def solve(problem, instance, is_cold):
        return partial(Tree.solve, problem=problem, instance=instance, is_cold=is_cold)

    yield "tiny", "knapsack", solve("knapsack", "random_knapsack:n3:m1", True), True
    for problem, instance in INSTANCES.items():
        yield "cold", problem, solve(problem, instance, True), problem == "binary_program"
    for problem in ("knapsack", "max_clique", "sat", "set_cover"):
        yield "warm", problem, solve(problem, INSTANCES[problem], False), True
    yield "sweep", "100 runs", partial(Tree.sweep, keys=SWEEP), True
    yield "sweep", "100 runs, local", partial(Tree.sweep, keys=f"{SWEEP} executor=local"), True
    yield "report", "20,000 runs", partial(Tree.report, keys=RESUMED), True
    yield "report", "resuming them", partial(Tree.resume, keys=RESUMED), True
    yield "settings", "120 on 10 instances", partial(Tree.report, keys=SETTINGS), True


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("groups", nargs="*")
    parser.add_argument("--beside", default="b5a0355", help="a commit, or none")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        trees = [Tree(ROOT, scratch)]
        if options.beside != "none":
            archive = subprocess.check_output(["git", "archive", options.beside], cwd=ROOT)
            source = tempfile.mkdtemp(dir=scratch)
            subprocess.run(["tar", "x", "-C", source], input=archive, check=True)
            trees.append(Tree(source, scratch))
        unit = median(trees[0].python("-c", "import numba")[0] for _ in range(9))
        print(f"A unit is {unit:.3f} s. Medians of {options.repeats}: now, and {options.beside}.")
        for group, name, job, warms_up in jobs():
            if group in (options.groups or [group]):
                turns = [list(map(job, trees)) for _ in range(warms_up + options.repeats)]
                timed = zip(*turns[warms_up:], strict=True)
                print(f"{group:<9}{name:<22}", *(shown(each, unit) for each in timed), flush=True)


def shown(times, unit):
    if None in times:
        return f"{'-':>24}"
    return f"{median(times):9.2f} s {median(times) / unit:6.1f} units"


if __name__ == "__main__":
    main()
