"""A memetic search: fresh duets feed a pool of local optima, and five operators share the work."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Algorithm, Run, Scalars, compiled, require_count
from algorithms.operators.drop_add import DropAdd, new_drop_add
from algorithms.operators.first_improvement import FirstImprovement, new_first_improvement
from algorithms.operators.halving import halve
from algorithms.operators.kicking import kick, kick_among
from algorithms.operators.move_list import MoveList, new_move_list
from algorithms.operators.polishing import polish
from algorithms.operators.shares import Shares, new_shares
from algorithms.operators.subsets import copy_numbers, copy_subset
from algorithms.operators.utility_array import room_for_utilities, utility_type

_KICK, _HASTY_KICK, _CROSS, _HASTY_CROSS, _TABU_CROSS, _NEWCOMER = range(6)
_POOL_SIZE = 32
_PATIENCE = 5
"""Breeding ends after this many children in a row with no gain, for each member but one."""
_FATHERS_SHARE = 0.25
_ANOTHER_FLIP = 0.88


@compiled
class _Adapt(NamedTuple):
    opening: int
    moves: MoveList
    descent: FirstImprovement
    tabu: DropAdd
    shares: Shares
    pool: NDArray[np.bool_]
    """The pool's members, and after them the two of the current duet."""
    utilities: NDArray[np.int64]
    deltas: NDArray[np.float64]
    """What each flip did to U near each member."""
    state: Scalars
    """The members from `first` to before `end` breed, once `members` has got to `end`."""

    def search(self, run: Run) -> None:
        self.moves.reset(run)
        self.descent.reset()
        self.tabu.reset()
        self.shares.reset(len(run.subset))
        self._begin_duet(0)
        # One flat loop, so that the descent and the tabu search are each compiled in once.
        while not run.over():
            began, count = run.ledger.state.evaluations, len(run.subset)
            operator, mother, father = self._choose(run)
            if operator == _NEWCOMER:
                run.restart()
                self.moves.sides.load(run.subset)
                if began > 0 or not run.has_start():
                    halve(run, self.moves)
                if began == 0 and self.opening > 0:
                    polish(run, self.moves, self.opening)
                self._store(run, mother)
            else:
                count = self._go_to_child(run, operator, mother, father)
                run.evaluate()
            if operator != _TABU_CROSS:
                known = self.utilities.view(utility_type(run))[mother]
                self.descent.descend(run, self.moves, count, self.pool[mother], known)
            if operator in (_TABU_CROSS, _NEWCOMER):
                self.tabu.walk(run, self.moves)
            has_gained = self._challenge(run, mother, father)
            if operator == _NEWCOMER:
                self.state.members += 1
            else:
                self.shares.note(operator, has_gained, run.ledger.state.evaluations - began)
                self._go_on(run, has_gained)

    def _choose(self, run: Run) -> tuple[int, int, int]:
        """The next operator and its parents. A newcomer's start stands for both."""
        first, count = self.state.first, self.state.end - self.state.first
        if self.state.members < self.state.end:
            return _NEWCOMER, self.state.members, self.state.members
        operator = self.shares.next()
        mother = self._better(run, first + run.random.below(count), first + run.random.below(count))
        if operator in (_KICK, _HASTY_KICK):
            return operator, mother, mother
        return operator, mother, first + (mother - first + 1 + run.random.below(count - 1)) % count

    def _go_on(self, run: Run, has_gained: bool) -> None:
        """When breeding stalls, a duet's winner joins the pool, and the pool calls a new duet."""
        first, end = self.state.first, self.state.end
        self.state.failures = 0 if has_gained else self.state.failures + 1
        if self.state.failures < _PATIENCE * (end - first - 1):
            return
        if self.state.is_duet:
            winner, end = self._better(run, first, first + 1), first + 1
            copy_subset(self.pool[winner], self.pool[first])
            copy_numbers(self.deltas[winner], self.deltas[first])
            self.utilities[first] = self.utilities[winner]
        if first > 0:
            self.state.first, self.state.end, self.state.is_duet = 0, end, False
            self.state.failures = 0
        else:
            self._begin_duet(end % _POOL_SIZE)

    def _begin_duet(self, first: int) -> None:
        """A duet owes nothing to the pool's members, so no deceptive optimum can hold the run."""
        self.state.first = self.state.members = first
        self.state.end, self.state.is_duet, self.state.failures = first + 2, True, 0

    def _go_to_child(self, run: Run, operator: int, mother: int, father: int) -> int:
        """Go to where the operator starts. Counts the candidates for its descent."""
        apart = self._cross(run, mother, father)
        if operator == _HASTY_KICK:
            copy_numbers(self.deltas[mother], self.moves.deltas)
            count = self.descent.choose_cheap_flips(run, self.moves)
            kick_among(run, self.moves, self._strength(run), self.descent.order, count)
            return count
        if apart < 2:  # No subset lies between them.
            kick(run, self.moves, self._strength(run))
        return apart if apart >= 2 and operator == _HASTY_CROSS else len(run.subset)

    def _strength(self, run: Run) -> int:
        flips = 1
        while run.random.uniform() < _ANOTHER_FLIP:
            flips += 1
        return flips

    def _cross(self, run: Run, mother: int, father: int) -> int:
        """Go to a crossover. Counts the parents' differences, and puts them first for a descent."""
        apart = 0
        for place in range(len(run.subset)):
            element = int(self.descent.order[place])
            wanted = self.pool[mother, element]
            if wanted != self.pool[father, element]:
                self.descent.exchange(place, apart)
                apart += 1
                if run.random.uniform() < _FATHERS_SHARE:
                    wanted = not wanted
            if run.subset[element] != wanted:
                self.moves.flip(run, element)
        return apart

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
        if run.utility() <= utilities[rival]:
            self._store(run, rival)
        return has_gained

    def _better(self, run: Run, member: int, other: int) -> int:
        utilities = self.utilities.view(utility_type(run))
        return other if utilities[other] < utilities[member] else member

    def _store(self, run: Run, member: int) -> None:
        copy_subset(run.subset, self.pool[member])
        copy_numbers(self.moves.deltas, self.deltas[member])
        self.utilities.view(utility_type(run))[member] = run.utility()


@dataclass(frozen=True)
class Adaptive(Algorithm):
    opening: int = 0
    """Begin with at least this many evaluations of `frugal`, whose batches keep workers busy."""

    revision = 2

    def __post_init__(self) -> None:
        require_count(self, "opening", least=0)

    def searcher(self, n: int) -> _Adapt:
        return _Adapt(
            opening=self.opening,
            moves=new_move_list(n),
            descent=new_first_improvement(n),
            tabu=new_drop_add(n),
            shares=new_shares(5),
            pool=np.zeros((_POOL_SIZE + 1, n), np.bool_),
            utilities=room_for_utilities(_POOL_SIZE + 1),
            deltas=np.zeros((_POOL_SIZE + 1, n)),
            state=Scalars(first=0, end=0, members=0, failures=0, is_duet=False),
        )
