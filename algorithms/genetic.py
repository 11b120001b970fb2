"""A plain generational genetic algorithm (GA)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Algorithm, Run, compiled, require_between, require_count
from algorithms.operators.mutation import LOWEST_RATE, Mutation, standard_mutation
from algorithms.operators.utility_array import room_for_utilities, utility_type
from problems import InputError
from problems.kernels.lanes import get_lanes, padded, to_bits
from problems.kernels.words import count_ones, nth_one

_WORD = 64
_LARGEST_POPULATION = 10**6
_MOST_GENES = 2**34
"""Two generations of this many bits take 4 GiB."""


@compiled
class _Breed(NamedTuple):
    size: int
    tournament: int
    mutation: Mutation
    genes: NDArray[np.int64]
    """A row of bits for each member of two generations, which take turns as the parents."""
    utilities: NDArray[np.int64]
    current: NDArray[np.int64]
    """The run's subset as bits."""
    in_use: NDArray[np.int64]
    """The bits that stand for an element."""

    def search(self, run: Run) -> None:
        utilities = self.utilities.view(utility_type(run))
        run.restart()
        self._adopt(0, run)
        utilities[0] = run.utility()
        parents, children, is_first = self.size, 0, True
        while not run.over():
            for child in range(children + 1, children + self.size):
                if is_first:
                    self._randomise(child, run)
                else:
                    self._breed(child, parents, utilities, run)
                utilities[child] = self._evaluate(child, run)
                if run.over():
                    return
            parents, children, is_first = children, parents, False
            self._keep_best(parents, children, utilities)

    def _randomise(self, child: int, run: Run) -> None:
        for word in range(len(self.current)):
            self.genes[child, word] = run.random.word()

    def _breed(self, child: int, parents: int, utilities: NDArray[Any], run: Run) -> None:
        mother = self._select(parents, utilities, run)
        father = self._select(parents, utilities, run)
        for word in range(len(self.current)):
            differences = self.genes[mother, word] ^ self.genes[father, word]
            self.genes[child, word] = self.genes[mother, word] ^ (differences & run.random.word())
        for index in range(self.mutation.draw(run.random)):
            element = self.mutation.elements[index]
            self.genes[child, element >> 6] ^= np.int64(1) << (element & 63)

    def _select(self, parents: int, utilities: NDArray[Any], run: Run) -> int:
        winner = parents + run.random.below(self.size)
        for _ in range(self.tournament - 1):
            rival = parents + run.random.below(self.size)
            winner = rival if utilities[rival] < utilities[winner] else winner
        return winner

    def _evaluate(self, member: int, run: Run) -> Any:
        """The member's U, for one evaluation.

        Flips lead there from the member before. They get few as the population converges.
        """
        for word in range(len(self.current)):
            differences = (self.genes[member, word] ^ self.current[word]) & self.in_use[word]
            for rank in range(count_ones(differences)):
                run.flip(word * _WORD + nth_one(differences, rank))
            self.current[word] = self.genes[member, word]
        utility = run.evaluate()
        if run.is_bounded():
            self._adopt(member, run)
        return utility

    def _adopt(self, member: int, run: Run) -> None:
        """Give the member the run's subset."""
        for word in range(len(self.current)):
            self.current[word] = to_bits(get_lanes(run.subset, word * _WORD, _WORD))
            self.genes[member, word] = self.current[word]

    def _keep_best(self, parents: int, children: int, utilities: NDArray[Any]) -> None:
        best = parents
        for member in range(parents + 1, parents + self.size):
            # A tie goes to the younger, so that the elite can drift along a plateau.
            best = member if utilities[member] <= utilities[best] else best
        for word in range(len(self.current)):
            self.genes[children, word] = self.genes[best, word]
        utilities[children] = utilities[best]


@dataclass(frozen=True)
class Genetic(Algorithm):
    population: int = 100
    tournament: int = 2
    """A parent is the best of this many random members."""
    rate: float = 1.0
    """After uniform crossover, each element flips with probability rate / n."""

    def __post_init__(self) -> None:
        require_count(self, "population", least=2, most=_LARGEST_POPULATION)
        require_count(self, "tournament", least=1, most=self.population)
        require_between(self, "rate", above=LOWEST_RATE)

    def searcher(self, n: int) -> _Breed:
        if self.population * int(n) > _MOST_GENES:
            raise InputError(
                f"A population of {self.population:,} subsets of {n:,} elements needs too much "
                f"memory. Set population to at most {_MOST_GENES // int(n):,}."
            )
        in_use = np.packbits(np.arange(padded(n, _WORD)) < n, bitorder="little").view("<i8")
        return _Breed(
            size=self.population,
            tournament=self.tournament,
            mutation=standard_mutation(n, self.rate),
            genes=np.zeros((2 * self.population, len(in_use)), np.int64),
            utilities=room_for_utilities(2 * self.population),
            current=np.zeros_like(in_use),
            in_use=in_use,
        )
