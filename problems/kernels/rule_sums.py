"""The sums of linear rules, and the kernel in which a broken rule outweighs any utility."""

from typing import Any, NamedTuple

import numpy as np

from problems.data.rules import MOST_STEPS, Integers, Rules
from problems.kernels.compiled import Scalars, compiled, read_only
from problems.problem import Subset


@compiled
class Penalty(NamedTuple):
    """U of a subset that breaks rules. It is above any other U, and grows with the violation."""

    base: Any
    per_step: Any

    def of(self, violation: int) -> Any:
        return self.base + self.per_step * violation


WHOLE_PENALTY = Penalty(2**62, 2**10)
"""Its steps are so large that a float, as which U is stored, tells them apart."""
REAL_PENALTY = Penalty(1e150, 1e140)
"""Its square is still a float, for searches that take a variance."""


@compiled
def steps_of(excess: int, unit: int) -> int:
    """What a rule adds to `Rules.violation`. Most cases need no division, which is slow."""
    return int(min(excess, 1) if excess <= unit else min((excess - 1) // unit + 1, MOST_STEPS))


@compiled
class RuleSums(NamedTuple):
    """Follows `Rules.violation` flip by flip."""

    starts: Integers
    rows: Integers
    values: Integers
    """By element, as `Rules.by_element` gives them."""
    lower: Integers
    upper: Integers
    units: Integers
    sums: Integers
    state: Scalars

    def load(self, subset: Subset) -> None:
        for row in range(len(self.sums)):
            self.sums[row] = 0
        for element in range(len(subset)):
            for entry in range(self.starts[element], self.starts[element + 1]):
                self.sums[self.rows[entry]] += self.values[entry] * subset[element]
        self.state.violation = 0
        for row in range(len(self.sums)):
            self.state.violation += self.steps(row, self.sums[row])

    def excess(self, row: int, total: int) -> int:
        return max(total - self.upper[row], self.lower[row] - total, 0)

    def steps(self, row: int, total: int) -> int:
        return steps_of(self.excess(row, total), self.units[row])

    def violation_after(self, subset: Subset, element: int) -> int:
        sign, violation = -1 if subset[element] else 1, self.state.violation
        for entry in range(self.starts[element], self.starts[element + 1]):
            row = self.rows[entry]
            after = self.steps(row, self.sums[row] + sign * self.values[entry])
            violation += after - self.steps(row, self.sums[row])
        return violation

    def flip(self, subset: Subset, element: int) -> None:
        self.state.violation = self.violation_after(subset, element)
        sign = -1 if subset[element] else 1
        for entry in range(self.starts[element], self.starts[element + 1]):
            self.sums[self.rows[entry]] += sign * self.values[entry]


def new_rule_sums(rules: Rules) -> RuleSums:
    shared = (*rules.by_element(), rules.lower, rules.upper, rules.units)
    return RuleSums(*map(read_only, shared), np.zeros(len(rules), np.int64), Scalars(violation=0))  # type: ignore[call-arg, arg-type]


@compiled
class Penalised(NamedTuple):
    kernel: Any
    rules: RuleSums
    penalty: Penalty

    def load(self, subset: Subset) -> None:
        self.kernel.load(subset)
        self.rules.load(subset)

    def utility(self, subset: Subset) -> Any:
        violation = self.rules.state.violation
        return self.penalty.of(violation) if violation else self.kernel.utility(subset)

    def probe(self, subset: Subset, element: int) -> Any:
        violation = self.rules.violation_after(subset, element)
        return self.penalty.of(violation) if violation else self.kernel.probe(subset, element)

    def flip(self, subset: Subset, element: int) -> None:
        self.kernel.flip(subset, element)
        self.rules.flip(subset, element)


@compiled
class TellingPenalised(Penalised):
    """For a kernel that tells which subsets are feasible, as its own penalty is weak."""

    __slots__ = ()

    def feasible_after(self, subset: Subset, element: int) -> Any:
        rules = self.rules
        violation = (
            rules.violation_after(subset, element) if element >= 0 else rules.state.violation
        )
        return violation == 0 and self.kernel.feasible_after(subset, element)


def penalised(kernel: Any, rules: Rules, penalty: Penalty) -> Penalised:
    kind = TellingPenalised if hasattr(kernel, "feasible_after") else Penalised
    return kind(kernel, new_rule_sums(rules), penalty)
