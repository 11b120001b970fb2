"""Random moves that keep linear rules: after a flip, others mend what it broke, as in WalkSAT."""

from typing import NamedTuple

import numpy as np

from algorithms import Run
from algorithms.operators.subsets import copy_subset
from problems.constraints.space import Space
from problems.data.rules import Integers, Rules
from problems.kernels.compiled import Scalars, compiled
from problems.kernels.rule_sums import RuleSums, new_rule_sums
from problems.problem import Subset

_MOST_FLIPS = 24
_CANDIDATES = 4


@compiled
class Repair(NamedTuple):
    rules: RuleSums
    """The last is the limit on the size."""
    starts: Integers
    columns: Integers
    values: Integers
    """By rule."""
    free: Integers
    is_movable: Subset
    """Free, and not yet flipped in this move."""
    subset: Subset
    flips: Integers
    state: Scalars

    def load(self, subset: Subset) -> None:
        self.state.count = 0
        for place in range(len(self.free)):
            self.is_movable[self.free[place]] = True
        copy_subset(subset, self.subset)
        self.rules.load(self.subset)

    def violation(self) -> int:
        return self.rules.state.violation

    def keeps_size(self) -> bool:
        return not self._is_broken(len(self.rules.sums) - 1)

    def propose(self, run: Run) -> bool:
        """From a subset that keeps the rules, go to another by `flips`. False if that failed."""
        self._begin()
        self._flip(self.free[run.random.below(len(self.free))])
        wants_swap = run.random.below(2) == 0
        for _ in range(len(self.free) * wants_swap):
            other = self.free[run.random.below(len(self.free))]
            if self.violation():
                break
            if self.is_movable[other] and self.subset[other] == self.subset[self.flips[0]]:
                self._flip(other)
                break
        while self.violation() and self.state.count < _MOST_FLIPS:
            if not self._mend(run, self._broken_by_flips()):
                break
        if self.violation():
            self.undo()
        return self.state.count > 0

    def shake(self, run: Run) -> None:
        """From a subset that breaks rules, make some flips that each ease one of those."""
        self._begin()
        rows = len(self.rules.sums)
        row = run.random.below(rows)
        for _ in range(1 + run.random.below(_MOST_FLIPS)):
            if self.violation():
                while not self._is_broken(row):
                    row = (row + 1) % rows
                self._mend(run, row)
                row = (row + 1) % rows

    def undo(self) -> None:
        for place in range(self.state.count):
            self._toggle(self.flips[place])
        self._begin()

    def _begin(self) -> None:
        for place in range(self.state.count):
            self.is_movable[self.flips[place]] = True
        self.state.count = 0

    def _broken_by_flips(self) -> int:
        """The shortest broken rule of a flipped element. Its mending may also mend the longer."""
        rules, first = self.rules, len(self.rules.sums) - 1
        for place in range(self.state.count):
            for entry in range(
                rules.starts[self.flips[place]], rules.starts[self.flips[place] + 1]
            ):
                if self._is_broken(rules.rows[entry]):
                    length = self.starts[rules.rows[entry] + 1] - self.starts[rules.rows[entry]]
                    if length <= self.starts[first + 1] - self.starts[first]:
                        first = rules.rows[entry]
        return first

    def _mend(self, run: Run, row: int) -> bool:
        """Of a few elements whose flip eases the rule, flip the one that leaves least broken."""
        start, length = self.starts[row], self.starts[row + 1] - self.starts[row]
        is_over = self.rules.sums[row] > self.rules.upper[row]
        best, lowest, seen = -1, 0, 0
        offset, wanted = run.random.below(max(length, 1)), 1 + run.random.below(_CANDIDATES)
        for step in range(3 * length):
            # Draws are fair to each, and the pass after them misses none.
            entry = start + (
                run.random.below(length) if step < 2 * length else (offset + step) % length
            )
            element = self.columns[entry]
            lowers = (self.values[entry] > 0) == self.subset[element]
            if self.is_movable[element] and lowers == is_over:
                violation = self.rules.violation_after(self.subset, element)
                if best < 0 or violation < lowest:
                    best, lowest = element, violation
                seen += 1
                if seen == wanted:
                    break
        if best >= 0:
            self._flip(best)
        return best >= 0

    def _is_broken(self, row: int) -> bool:
        return self.rules.excess(row, self.rules.sums[row]) > 0

    def _flip(self, element: int) -> None:
        self._toggle(element)
        self.flips[self.state.count], self.is_movable[element] = element, False
        self.state.count += 1

    def _toggle(self, element: int) -> None:
        self.rules.flip(self.subset, element)
        self.subset[element] = not self.subset[element]


def new_repair(rules: Rules, space: Space) -> Repair:
    forced = int(space.included.sum())
    rules += Rules.on_size(rules.n, forced + space.min_size, forced + space.max_size)
    subset, flips = np.zeros(rules.n, np.bool_), np.zeros(_MOST_FLIPS, np.int64)
    rows = rules.starts, rules.columns, rules.values
    return Repair(
        new_rule_sums(rules), *rows, space.free, space.is_free, subset, flips, Scalars(count=0)
    )
