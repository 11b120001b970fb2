"""Whole subsets per CPU second that searches in plain Python get scored on hamming8-4.

python -m tests.benchmarks.function_speed
"""

from dataclasses import dataclass

import numpy as np

from algorithms import Algorithm, FunctionAlgorithm
from algorithms.run.engine import Engine
from runner.config import load_plan

BUDGET = 100_000


def one_by_one(run):
    subsets = list(run.rng.random((1000, run.n)) < 0.1)
    while True:
        for subset in subsets:
            run.score(subset)


def in_batches(run):
    subsets = run.rng.random((1000, run.n)) < 0.1
    while True:
        run.score_many(subsets)


def drawing_each(run):
    while True:
        run.score(run.rng.random(run.n) < 0.1)


@dataclass(frozen=True)
class UncompiledClass(Algorithm):
    def searcher(self, n):
        return self

    def search(self, run):
        subset = np.random.default_rng(0).random(len(run.subset)) < 0.1
        while not run.over():
            run.start_from(subset)


def main():
    plan = load_plan(["problem=max_clique", "instances=[hamming8-4]"])
    problem = plan.cells[0].instance.problem
    searches = {f.__name__: FunctionAlgorithm(f) for f in (one_by_one, in_batches, drawing_each)}
    for name, algorithm in {**searches, "start_from": UncompiledClass()}.items():
        outcome = Engine(problem, algorithm, "fair", BUDGET).run(0)
        print(f"{name:14}{outcome.evaluations / outcome.cpu_seconds:10,.0f}")


if __name__ == "__main__":
    main()
