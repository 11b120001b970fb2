"""Samples a landscape: independent local optima, their plateaus, and descents between them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Algorithm, Descent, Run, compiled
from algorithms.operators.subsets import copy_subset
from algorithms.run.engine import Engine
from problems import Problem


@compiled
class Survey(NamedTuple):
    """A search that records where descents end.

    Of every three descents, two start at random, and the third from their uniform crossover.
    """

    descent: Any
    ends: NDArray[np.bool_]
    utilities: NDArray[np.float64]
    ties: NDArray[np.int64]
    """For each end point, how many of its neighbours have its U. It is -1 until that is known."""

    def search(self, run: Run) -> None:
        for index in range(len(self.ends)):
            end = self.ends[index]
            if index % 3 < 2:
                run.restart()
            else:
                for element in range(len(end)):
                    end[element] = self.ends[index - 1 - run.random.below(2), element]
                run.start_from(end)
            if not run.over():
                self.descent.descend(run)
            ties = 0
            for element in range(len(end)):
                if run.over():
                    return
                ties += run.probe(element) == run.utility()
            copy_subset(run.subset, end)
            self.utilities[index], self.ties[index] = run.utility(), ties


def survey(problem: Problem, descent: Descent, families: int, budget: int, seed: int) -> Survey:
    """Run families of three descents, and return those that ended within the budget."""
    n, count = int(problem.n), 3 * families
    ends, ties = np.zeros((count, n), np.bool_), np.full(count, -1, np.int64)
    found = Survey(descent.descent(n), ends, np.zeros(count), ties)

    class Surveying(Algorithm):
        scans = descent.scans

        def searcher(self, n: int) -> Survey:
            return found

    Engine(problem, Surveying(), "fair", budget).run(seed)
    done = int(np.count_nonzero(ties >= 0)) // 3 * 3
    return Survey(descent, ends[:done], found.utilities[:done], ties[:done])
