"""Candidates for `solve`'s default algorithm, at equal CPU time.

python -m tests.benchmarks.solve_defaults                      # every problem
python -m tests.benchmarks.solve_defaults knapsack --seconds 3 --seeds 20
python -m tests.benchmarks.solve_defaults sat --only default "ts ts.tenure=12 ts.stagnation=1e4"

A cell shows the runs that reached the known value and the mean CPU seconds of all runs, or else
the mean objective. A ! marks a cell with an infeasible answer. Candidates have the penalty that
`solve` uses at that size, unless they set one, as in "shc problem.penalty=count".
"""

import argparse
import threading
import time
from pathlib import Path
from statistics import mean

import numpy as np

from algorithms.parameters import NEVER
from algorithms.run.engine import Engine
from runner.solving.tasks import prepare

_SHARED = Path(__file__).resolve().parents[3] / "shared"
_POLL_SECONDS = 0.005

# A known value of None leaves it to the file. A number in place of a file is a random graph's n.
_FILES = {
    "sat": {
        "uf150-011.cnf": 0,
        "uf200-011.cnf": 0,
        "uf200-013.cnf": 0,
        "uf250-01.cnf": 0,
        "ais6.cnf": 0,
        "par8-1-c.cnf": 0,
        "aim-50-1_6-yes1-4.cnf": 0,
        "planted_sat:n10000": 0,
    },
    "max_clique": {
        "C125.9.clq": 34,
        "brock200_2.clq": 12,
        "C250.9.clq": 44,
        "gen200_p0.9_44.clq": 44,
        "p_hat700-1.clq": 11,
        "MANN_a27.clq.b": 126,
        "CA-GrQc.txt": None,
    },
    "vertex_cover": {
        "karate.graph": 14,
        "football.graph": 94,
        "vc-exact_031.gr": 136,
        "frb30-15-1.mis": 420,
        "ca-netscience.mtx": None,
        "CA-GrQc.txt": None,
        100_000: None,
        1_000_000: None,
    },
    "independent_set": {"frb30-15-1.mis": 30, "DSJC125.1.col": None, "CA-GrQc.txt": None},
    "knapsack": {
        **{f"mknap1.txt:{number}": None for number in range(1, 6)},
        "mknap1.txt:6": None,
        "mknap1.txt:7": None,
        "pb6.dat": 776,
        "mknapcb1.txt:1": 24381,
        "mknapcb1.txt:11": 42757,
        "random_knapsack:n500": None,
        "random_knapsack:n2000": None,
        "random_knapsack:n10000": None,
    },
}
# An algorithm's name, and its parameters.
_CANDIDATES = [
    "default",
    "shc shc.stagnation=null",
    "compset_shc shc.stagnation=1000",
    "ts ts.tenure=10 ts.stagnation=1e4",
    "ts ts.tenure=20 ts.stagnation=1e4",
    "compset_ts ts.tenure=10 ts.stagnation=100",
    "ils shc.stagnation=1000",
    "ils_ts ts.tenure=3 ts.stagnation=20",
    "lahc",
    "ea",
    "fast_ea",
    "sa_budget",
]


def source_of(name):
    if isinstance(name, int):
        return np.random.default_rng(0).integers(name, size=(3 * name, 2))
    file, colon, selector = name.partition(":")
    path = next(_SHARED.rglob(file), None)
    return name if path is None else f"{path}{colon}{selector}"


def run_for(engine, seed, seconds):
    """The engine's own limit is in wall time, which depends on what else the machine does."""
    started, done = time.process_time(), threading.Event()

    def watch():
        while not done.wait(_POLL_SECONDS):
            if time.process_time() - started >= seconds:
                engine.expire()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        return engine.run(seed), time.process_time() - started
    finally:
        done.set()
        watcher.join()


def measure(problem_name, name, candidate, options):
    algorithm, *parameters = candidate.split()
    (task,) = prepare(
        problem_name,
        source_of(name),
        algorithm=None if algorithm == "default" else algorithm,
        optimum=_FILES[problem_name][name],
        overrides=[p if p.startswith("problem.") else f"algorithm.{p}" for p in parameters],
    )
    problem, optimum = task.cell.instance.problem, task.cell.instance.optimum
    engine = Engine(problem, task.cell.algorithm.built, task.cell.rules.protocol, NEVER, optimum)
    engine.compile()
    runs = [run_for(engine, seed, options.seconds) for seed in range(options.seeds)]
    answers = [problem.repaired(outcome.best_subset) for outcome, _ in runs]
    if solved := sum(bool(outcome.solved) for outcome, _ in runs):
        return f"{solved}/{len(runs)} {mean(seconds for _, seconds in runs):.3f}s"
    mark = "" if all(map(problem.feasible, answers)) else "!"
    return f"{mean(map(problem.objective, answers)):.1f}{mark}"


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("problems", nargs="*", default=list(_FILES))
    parser.add_argument("--seconds", type=float, default=1.0)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--only", nargs="+", default=_CANDIDATES, metavar="CANDIDATE")
    parser.add_argument("--files", nargs="+", default=[""], metavar="START_OF_NAME")
    options = parser.parse_args()
    for problem in options.problems:
        names = [name for name in _FILES[problem] if str(name).startswith(tuple(options.files))]
        print(f"\n| {problem} |", " | ".join(map(str, names)), "|")
        print("| --- " * (len(names) + 1) + "|")
        for candidate in options.only:
            cells = [measure(problem, name, candidate, options) for name in names]
            print(f"| {candidate} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
