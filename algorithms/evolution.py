"""The (1+1) evolutionary algorithm (EA) with standard bit mutation."""

from dataclasses import dataclass
from typing import NamedTuple

from algorithms import Algorithm, Run, compiled, require_between
from algorithms.operators.mutation import LOWEST_RATE, Mutation, standard_mutation


@compiled
class OnePlusOne(NamedTuple):
    mutation: Mutation

    def search(self, run: Run) -> None:
        run.restart()
        parent_utility = run.utility()
        while not run.over():
            # The last flip is only probed, so a rejected single flip needs no undoing.
            last = self.mutation.draw(run.random) - 1
            self._flip_first(last, run)
            utility = run.probe(self.mutation.elements[last])
            if utility <= parent_utility:
                run.move(self.mutation.elements[last], utility)
                parent_utility = utility
            else:
                self._flip_first(last, run)

    def _flip_first(self, count: int, run: Run) -> None:
        for index in range(count):
            run.flip(self.mutation.elements[index])


@dataclass(frozen=True)
class Evolution(Algorithm):
    rate: float = 1.0
    """Each element flips with probability rate / n."""

    def __post_init__(self) -> None:
        require_between(self, "rate", above=LOWEST_RATE)

    def searcher(self, n: int) -> OnePlusOne:
        return OnePlusOne(standard_mutation(n, self.rate))
