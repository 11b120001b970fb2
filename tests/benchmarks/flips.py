"""Flips per CPU second of probSAT, beside a plain C probSAT, on random formulas. It needs gcc.

python -m tests.benchmarks.flips
python -m tests.benchmarks.flips --seconds 0.3 --repeats 1 --lengths 3

Each figure is the median of the repeats, with the start included and reading left out. The ratio
is to the faster of the two C variants.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path
from statistics import median

import numpy as np

from algorithms.run.engine import Engine
from algorithms.specialists.probsat import ProbSat
from problems.data.formula import Formula
from problems.sat import Sat

# Clause length, clauses per variable at the threshold, and numbers of variables.
_FAMILIES = [
    (3, 4.267, (500, 10_000, 300_000)),
    (5, 21.117, (150, 1000, 30_000)),
    (7, 87.79, (90, 500, 5000)),
]
_VARIANTS = ("cached", "counted")


def random_clauses(length, ratio, n, seed=0):
    random = np.random.default_rng(seed)
    count = round(ratio * n)
    drawn = random.integers(1, n + 1, (2 * count, length))
    variables = drawn[(np.diff(np.sort(drawn)) > 0).all(axis=1)][:count]
    return variables * random.choice([-1, 1], variables.shape)


def as_problem(clauses, n):
    starts = np.arange(0, clauses.size + 1, clauses.shape[1])
    return Sat(Formula(n, starts, clauses.astype(np.int32).ravel()))


def our_pace(engine, seconds, seed):
    flips = spent = 0
    while spent < 0.9 * seconds:  # A model ends a run early.
        outcome = engine.run(seed << 32 | flips)
        flips, spent = flips + outcome.evaluations, spent + outcome.cpu_seconds
    return flips / spent


def c_pace(program, path, seconds, seed, variant):
    command = [program, path, str(seconds), str(seed), variant]
    flips, spent, _ = subprocess.run(command, check=True, capture_output=True).stdout.split()
    return int(flips) / float(spent)


def compare(program, path, clauses, n, options):
    """Millions of flips a second: the C variants', then ours."""
    lines = np.pad(clauses, ((0, 0), (0, 1)))
    np.savetxt(path, lines, "%d", header=f"p cnf {n} {len(clauses)}", comments="")
    engine = Engine(as_problem(clauses, n), ProbSat(), "fair", 2**62, cpu_limit=options.seconds)
    paces = [
        [
            *(c_pace(program, path, options.seconds, seed, variant) for variant in _VARIANTS),
            our_pace(engine, options.seconds, seed),
        ]
        for seed in range(options.repeats)
    ]
    return [median(column) / 1e6 for column in zip(*paces, strict=True)]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=1.0)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--lengths", type=int, nargs="+", choices=[3, 5, 7], default=[3, 5, 7])
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        program, path = Path(folder, "probsat"), Path(folder, "formula.cnf")
        source = Path(__file__).with_name("probsat.c")
        subprocess.run(["gcc", "-O3", "-march=native", "-o", program, source, "-lm"], check=True)
        print(
            "| formula | variables | C, cached | C, counted | probsat (million flips/s) | ratio |"
        )
        print("| --- | ---: | ---: | ---: | ---: | ---: |")
        for length, ratio, sizes in _FAMILIES:
            for n in sizes if length in options.lengths else ():
                paces = compare(program, path, random_clauses(length, ratio, n), n, options)
                cells = " | ".join(f"{pace:.2f}" for pace in [*paces, paces[2] / max(paces[:2])])
                print(f"| {length}-SAT | {n:,} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
