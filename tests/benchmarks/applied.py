"""`solve` on the applied suites and on five everyday jobs, beside what else would be used.

python -m tests.benchmarks.applied                 # about a quarter of an hour
python -m tests.benchmarks.applied 'pmed*' jobs

Everybody gets one core and the same seconds, after reading and compiling. A best-known value only
ends a run. The jobs need `pip install '.[peers]'`.
"""

import argparse
import os
import time
from fnmatch import fnmatch

import runner
from problems.sources.catalogue.entries import COLLECTIONS, entries
from tests.benchmarks.applied_jobs import JOBS

_SUITES = ("pmedian", "ufl", "mdplib", "max_coverage", "bmcp", "qkp", "dckp", "zero_one")


def shown(found):
    proof = ", proved" * (found.bound == found.objective)
    return f"{found.objective:.12g}{proof}" if found.feasible else "none"


def suite_row(entry, seconds):
    problem, keys = entry.collection.problems[0], {"time": seconds, "progress": False}
    found = runner.solve(problem, entry.name, **keys)
    cells = [entry.name, entry.optimum or "", shown(found), f"{found.seconds:.1f}", found.algorithm]
    if problem == "binary_program":
        cells += [
            shown(runner.solve(problem, entry.name, algorithm=a, **keys))
            for a in ("highs", "cpsat")
        ]
    return cells


def job_row(name, seconds):
    job = JOBS[name]()
    found = runner.solve(job.problem, job.data, time=seconds, progress=False, **job.keys)
    began = time.perf_counter()
    rival = job.run_rival(seconds)
    spent = f"{time.perf_counter() - began:.1f}"
    better = "higher" if job.maximises else "lower"
    return name, better, shown(found), f"{found.seconds:.1f}", job.rival, f"{rival:.12g}", spent


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("patterns", nargs="*", default=["*"])
    parser.add_argument("--time", type=float, default=10)
    options = parser.parse_args()
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    suites = [COLLECTIONS[name] for name in _SUITES]
    for entry in entries().values():
        if entry.collection in suites and any(fnmatch(entry.name, p) for p in options.patterns):
            print("|", " | ".join(map(str, suite_row(entry, options.time))), "|", flush=True)
    for name in JOBS if any(fnmatch("jobs", each) for each in options.patterns) else ():
        print("|", " | ".join(job_row(name, options.time)), "|", flush=True)


if __name__ == "__main__":
    main()
