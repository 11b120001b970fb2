"""The (1+1) evolutionary algorithm with heavy-tailed mutation, known as the fast EA."""

from dataclasses import dataclass

from algorithms import Algorithm, require_between
from algorithms.evolution import OnePlusOne
from algorithms.operators.mutation import heavy_tailed_mutation


@dataclass(frozen=True)
class FastEvolution(Algorithm):
    exponent: float = 1.5
    """Each mutation draws its rate r from 1 to n / 2, in proportion to r^-exponent."""

    def __post_init__(self) -> None:
        require_between(self, "exponent", above=1)

    def searcher(self, n: int) -> OnePlusOne:
        return OnePlusOne(heavy_tailed_mutation(n, self.exponent))
