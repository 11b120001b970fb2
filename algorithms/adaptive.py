"""A pool of local optima, improved by kicks and crossover in the shares that pay."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Algorithm, Run, Scalars, compiled, require_count
from algorithms.operators.first_improvement import FirstImprovement, new_first_improvement
from algorithms.operators.move_list import MoveList, new_move_list
from algorithms.operators.polishing import polish
from algorithms.operators.shares import Shares, new_shares
from algorithms.operators.subsets import copy_subset
from algorithms.operators.utility_array import room_for_utilities, utility_type

_KICK, _CROSS, _HASTY_CROSS = range(3)
_FIRST_POOL, _LARGEST_POOL = 4, 64
_FAILURES_PER_MEMBER = 5
"""After so many children in a row with no gain, it restarts with a pool of twice the size."""
_ANOTHER_FLIP = 0.8


@compiled
class _Adapt(NamedTuple):
    opening: int
    moves: MoveList
    descent: FirstImprovement
    shares: Shares
    pool: NDArray[np.bool_]
    utilities: NDArray[np.int64]
    state: Scalars

    def search(self, run: Run) -> None:
        run.restart()
        self.moves.reset(run)
        polish(run, self.moves, self.opening)
        self.descent.reset()
        self.shares.reset(len(run.subset))
        self._empty_pool(_FIRST_POOL)
        self._admit(run)
        while not run.over():
            self._make_child(run)
            if self.state.failures > _FAILURES_PER_MEMBER * self.state.size:
                self._empty_pool(min(2 * self.state.size, _LARGEST_POOL))

    def _make_child(self, run: Run) -> None:
        """Make and improve one child, which starts at random until the pool is full."""
        utilities, size = self.utilities.view(utility_type(run)), self.state.size
        began, is_newcomer = _spent(run), self.state.members < size
        operator = mother = father = apart = 0
        if is_newcomer:
            run.restart()
            threshold = run.utility()
        else:
            operator, mother = self.shares.next(), run.random.below(size)
            father = mother
            if operator != _KICK:
                father = (mother + 1 + run.random.below(size - 1)) % size
            threshold = min(utilities[mother], utilities[father])
            apart = self._go_between(run, mother, father)
            if apart < 2:  # No subset lies between them.
                apart = 0
                self._kick(run)
            run.evaluate()
        self.descent.descend(run, apart if operator == _HASTY_CROSS else 0, threshold)
        if is_newcomer:
            self._admit(run)
        else:
            self.shares.note(operator, self._challenge(run, mother, father), _spent(run) - began)

    def _go_between(self, run: Run, mother: int, father: int) -> int:
        """Go to a uniform crossover. Lists and counts the parents' differences as candidates."""
        apart = 0
        for place in range(len(run.subset)):
            element = int(self.descent.order[place])
            wanted = self.pool[mother, element]
            if wanted != self.pool[father, element]:
                self.descent.exchange(place, apart)
                apart += 1
                if run.random.below(2):
                    wanted = not wanted
            if run.subset[element] != wanted:
                run.flip(element)
        return apart

    def _kick(self, run: Run) -> None:
        """Flip one or more random elements.

        Half of the flips choose their side first, or a small subset would hardly lose any.
        """
        n = len(run.subset)
        while True:
            inside, element = run.random.below(2) == 0, run.random.below(n)
            for _ in range(n * run.random.below(2)):
                if run.subset[element] == inside:
                    break
                element = run.random.below(n)
            run.flip(element)
            if run.random.uniform() > _ANOTHER_FLIP:
                return

    def _challenge(self, run: Run, mother: int, father: int) -> bool:
        """Let the child replace its nearer parent, if it is no worse. True for a gain.

        Competing with the nearer one keeps the pool diverse.
        """
        utilities, lean = self.utilities.view(utility_type(run)), 0
        for element in range(len(run.subset)):
            if self.pool[mother, element] != self.pool[father, element]:
                lean += 1 if run.subset[element] == self.pool[mother, element] else -1
        rival = mother if lean >= 0 else father
        has_gained = run.utility() < utilities[rival]
        self.state.failures = 0 if has_gained else self.state.failures + 1
        if run.utility() <= utilities[rival]:
            self._store(run, rival)
        return has_gained

    def _admit(self, run: Run) -> None:
        self._store(run, self.state.members)
        self.state.members += 1

    def _store(self, run: Run, member: int) -> None:
        copy_subset(run.subset, self.pool[member])
        self.utilities.view(utility_type(run))[member] = run.utility()

    def _empty_pool(self, size: int) -> None:
        self.state.size, self.state.members, self.state.failures = size, 0, 0


@compiled
def _spent(run: Run) -> int:
    return run.ledger.state.evaluations


@dataclass(frozen=True)
class Adaptive(Algorithm):
    opening: int = 2000
    """For at least this many evaluations it is `frugal`, which is quicker off the mark."""

    def __post_init__(self) -> None:
        require_count(self, "opening", least=0)

    def searcher(self, n: int) -> _Adapt:
        return _Adapt(
            opening=self.opening,
            moves=new_move_list(n),
            descent=new_first_improvement(n),
            shares=new_shares(3),
            pool=np.zeros((_LARGEST_POOL, n), np.bool_),
            utilities=room_for_utilities(_LARGEST_POOL),
            state=Scalars(size=0, members=0, failures=0),
        )
