"""How close a general search comes to known optima, for the table in docs/problems.md.

    python tests/benchmarks/domain_gaps.py FOLDER [KEY=VALUE ...]

The folder is searched for the files below. Fixed budgets make the objectives repeatable.
"""

import sys
import time
from functools import partial
from pathlib import Path

from runner import solve

SEEDS = 3
BUDGET = 1e9
OPTIMA = {
    "set_cover": {"scp41.txt": 429, "scpa1.txt": 253, "scpe1.txt": 5},
    "set_partition": {"sppnw41.txt": 11307, "sppnw42.txt": 7656},
    "max_sat": {"auctions_wt-cat_sched_60_70_0003.txt.wcnf": 61169},
}


def measure(problem, file, optimum, overrides):
    search = partial(solve, problem, file, algorithm="compset_ts", overrides=overrides)
    search(budget=1)  # Compiles.
    start = time.process_time()
    runs = [search(budget=BUDGET, seed=seed, optimum=optimum) for seed in range(SEEDS)]
    seconds = (time.process_time() - start) / SEEDS
    found = ", ".join(str(run.objective) if run.feasible else "infeasible" for run in runs)
    gap = max(run.objective for run in runs) / optimum - 1
    print(f"| `{problem}` | {file.name} | {optimum} | {found} | {gap:.1%} | {seconds:.2f} |")


if __name__ == "__main__":
    for problem, optima in OPTIMA.items():
        for name, optimum in optima.items():
            for file in Path(sys.argv[1]).rglob(name):
                measure(problem, file, optimum, sys.argv[2:])
