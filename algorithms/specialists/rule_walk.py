"""Late acceptance over the subsets that keep the rules: a move is a flip or two, and their repair.

It needs nothing of the problem but U, and asks for that only where the rules are kept.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, Specialist, compiled, require_count
from algorithms.operators.subsets import copy_subset
from algorithms.run.run import WORD_BITS
from algorithms.specialists.swaps.repair import Repair, new_repair
from problems import Subset, lane_array
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.forms.ruled import Ruled
from problems.kernels.from_scratch import FromScratch

_LONGEST_MEMORY = 4**8
_KICKS = 3


@compiled
class _Search(NamedTuple):
    repair: Repair
    kernel: Any
    current: Subset
    """The kernel's subset."""
    first: Subset
    history: NDArray[Any]
    patience: int
    is_slow: bool
    state: Scalars

    def search(self, run: Run) -> None:
        run.start_from(self.first)
        self.repair.load(self.first)
        self._reach_the_rules(run)
        memory = 1
        while not run.over():
            self._walk(run, memory)
            memory = memory * 4 if memory < _LONGEST_MEMORY else 1

    def _reach_the_rules(self, run: Run) -> None:
        nearest = self.repair.violation()
        while self.repair.violation() and not run.over():
            self.repair.shake(run)
            if self.repair.violation() < nearest and self.repair.keeps_size():
                nearest = self.repair.violation()
                run.start_from(self.repair.subset)
            else:
                self._pass(run)
        copy_subset(self.repair.subset, self.current)

    def _walk(self, run: Run, memory: int) -> None:
        """Accept what is no worse than now, or than `memory` steps ago, until that stagnates."""
        self.kernel.load(self.current)
        self.state.utility = self.kernel.utility(self.current)
        highest, step, idle = self.state.utility, 0, 0
        for place in range(memory):
            self.history[place] = highest
        while idle < self.patience + 4 * memory and not run.over():
            before, place = self.state.utility, step % memory
            is_kick = memory > 1 and step < _KICKS
            if self.repair.propose(run):
                self._try(run, max(before, self.history[place]), is_kick)
            else:
                self._pass(run)
            for each in range(memory * is_kick):
                self.history[each] = max(self.history[each], self.state.utility)
            self.history[place] = self.state.utility if not is_kick else self.history[place]
            step, idle = step + 1, 0 if self.state.utility < before else idle + 1

    def _try(self, run: Run, bar: Any, is_kick: bool) -> None:
        repair, current = self.repair, self.current
        for place in range(repair.state.count - 1):
            self._flip(repair.flips[place])
        last = repair.flips[repair.state.count - 1]
        utility = self.kernel.probe(current, last)
        is_news = utility < run.best_utility() or not run.ledger.best_counts()
        if is_news:
            run.place(repair.subset, utility)
        else:
            run.spend(1)
        if utility <= bar or is_kick:
            self._flip(last)
            self.state.utility = utility
        else:
            for place in range(repair.state.count - 1):
                self._flip(repair.flips[place])
            repair.undo()

    def _pass(self, run: Run) -> None:
        """Count a move that led nowhere. A slow utility's meter must hear of it, to give up."""
        if self.is_slow:
            run.evaluate()
        else:
            run.spend(1)

    def _flip(self, element: int) -> None:
        self.kernel.flip(self.current, element)
        self.current[element] = not self.current[element]


@dataclass(frozen=True)
class RuleWalk(Specialist):
    needs = Ruled
    counts = "evaluations"
    starts_at_random = False

    patience: int = 20
    """A walk ends after about this many proposals per element with no step down."""

    def __post_init__(self) -> None:
        require_count(self, "patience", least=1, most=10**6)

    def honours(self, constraints: Constraints) -> bool:
        return True

    def searcher(self, n: int) -> _Search:
        own, space = self.problem.problem, space_of(self.constraints, n)
        zero = 0 * self.problem.penalty.base
        return _Search(
            new_repair(self.problem.rules, space),
            own.kernel(False) or FromScratch(own.utility),
            lane_array(n, np.bool_, WORD_BITS)[:n],
            space.first(),
            np.full(_LONGEST_MEMORY, zero),
            self.patience * space.n,
            self.problem.is_slow,
            Scalars(utility=zero),
        )
