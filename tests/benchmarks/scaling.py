"""Time per flip and memory on sparse graphs and formulas of growing size.

python -m tests.benchmarks.scaling
"""

import time
import tracemalloc
from dataclasses import dataclass
from typing import NamedTuple

from algorithms.algorithm import Descent
from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from problems.kernels.compiled import compiled
from problems.max_clique import MaxClique
from problems.sat import Sat
from problems.sources.generators.planted_clique import planted_clique
from problems.sources.generators.planted_sat import planted_sat
from problems.vertex_cover import VertexCover

FLIPS = 5_000_000
DEGREE = 10
PROBLEMS = {
    "vertex_cover": lambda n: VertexCover(planted_clique(n=n, p=DEGREE / n).data),
    "max_clique": lambda n: MaxClique(planted_clique(n=n, p=DEGREE / n).data),
    "sat": lambda n: Sat(planted_sat(n=n, clauses=4 * n).data),
}


@compiled
class _Walk(NamedTuple):
    def descend(self, run):
        while not run.over():
            run.flip(run.random.below(len(run.subset)))
            run.evaluate()


@dataclass(frozen=True)
class RandomWalk(Descent):
    """One flip per evaluation."""

    def descent(self, n):
        return _Walk()


def nanoseconds_per_evaluation(problem, algorithm, budget):
    engine = Engine(problem, algorithm, "fair", budget)
    engine.run(0)
    seeds = range(max(1, FLIPS // budget))
    started = time.process_time()
    for seed in seeds:
        engine.run(seed)
    return (time.process_time() - started) / len(seeds) / budget * 1e9


def megabytes(build, n):
    """What the instance, its kernel and a run hold."""
    tracemalloc.start()
    problem = build(n)
    engine = Engine(problem, HillClimbing(), "fair", 1)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del engine
    return held / 1e6


def main():
    print("| problem | n | ns per flip | ns per evaluation in the first n of a climb | MB |")
    print("| --- " * 5 + "|")
    for name, build in PROBLEMS.items():
        for n in (10**4, 10**5, 10**6):
            problem = build(n)
            flip = nanoseconds_per_evaluation(problem, RandomWalk(), FLIPS)
            # Early in a climb, a large share of the evaluations are new bests.
            climb = nanoseconds_per_evaluation(problem, HillClimbing(), n)
            print(f"| {name} | {n:,} | {flip:.0f} | {climb:.0f} | {megabytes(build, n):.1f} |")


if __name__ == "__main__":
    main()
