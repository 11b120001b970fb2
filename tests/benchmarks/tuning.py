"""Whether tuning halves the evaluations of `ts` on unseen formulas, in five minutes on two cores.

python -m tests.benchmarks.tuning [KEY=VALUE ...]

The formulas are the catalogue's 20 from SATLIB with 100 to 200 variables. The exit code is 1 if
the target is missed.
"""

import resource
import sys
import tempfile
import time

import runner
from runner import analysis

FORMULAS = [f"uf{n}-0{number}" for n in (100, 125, 150, 200) for number in range(11, 16)]
SPACES = {"tenure": "interval(1,50)", "stagnation": "tag(log,interval(10,1e5))"}
MOST_SECONDS = 300
MOST_RATIO = 0.5


def main(overrides):
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        tuned = runner.tune(
            problem="sat",
            instances=FORMULAS,
            algorithm={"ts": SPACES},
            budget=1e8,
            executor={"name": "local", "workers": 2},
            output=folder,
            overrides=overrides,
        )
    seconds = time.perf_counter() - started
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    cpu_seconds = sum(usage.ru_utime + usage.ru_stime for usage in usages)

    print("\nEvaluations, tuned over default (an unsolved run counts its budget):")
    for row in analysis.compare(tuned.runs, "tuned_ts", "ts").to_pylist():
        print(f"{row['instance']:<24} {1 / row['speedup']:6.3f}  {row['verdict']}")
    (overall,) = analysis.speedups(tuned.runs, "tuned_ts", "ts").to_pylist()
    ratio = 1 / overall["speedup"]
    print(f"{'geometric mean':<24} {ratio:6.3f}  target: at most {MOST_RATIO}")
    print(f"{seconds:.0f} s, and {cpu_seconds:.0f} s of CPU.  target: at most {MOST_SECONDS} s")
    return int(ratio > MOST_RATIO or seconds > MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
