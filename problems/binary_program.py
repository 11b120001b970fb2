"""A 0/1 program: the least, or the greatest, linear objective under linear rows."""

import math
from collections.abc import Iterator
from types import MappingProxyType
from typing import ClassVar

from problems.constraints.space import Space
from problems.data.program import LinearProgram
from problems.data.rules import Rules
from problems.data.whole_numbers import scaled_cost, unscaled
from problems.forms.form import Restriction
from problems.forms.linear_rows import LinearModel, LinearRows
from problems.forms.ruled import unruled
from problems.kernels.compiled import Scalars, read_only
from problems.kernels.linear_sum import LinearSum
from problems.kernels.rule_sums import WHOLE_PENALTY, penalised
from problems.problem import Kernel, Problem, Subset
from problems.sources.generators import Generators
from problems.sources.generators.random_program import random_program


class BinaryProgram(LinearRows):
    """U is the cost of a subset that keeps the rows, and a `Penalty` for any other."""

    data_type: ClassVar[type] = LinearProgram
    generators: ClassVar[Generators] = MappingProxyType({"random_program": random_program})
    family = "programs"
    objective_name = "objective"
    penalty_is_strict = True
    utility_ceiling = WHOLE_PENALTY.base

    def __init__(self, program: LinearProgram, maximise: bool = False) -> None:
        self.program, self.maximise, self.n = program, maximise, program.rules.n
        self._sign = -1 if maximise else 1
        self._costs = self._sign * program.costs

    def utility(self, subset: Subset) -> int:
        violation = self.program.rules.violation(subset)
        return WHOLE_PENALTY.of(violation) if violation else int(self._costs @ subset)

    def objective(self, subset: Subset) -> float:
        return unscaled(int(self.program.costs @ subset) + self.program.offset, self.program.scale)

    def feasible(self, subset: Subset) -> bool:
        return not self.program.rules.violation(subset)

    def target(self, optimum: float) -> int:
        units = math.floor(scaled_cost(self._sign * optimum, self.program.scale))
        return units - self._sign * self.program.offset

    def implied(self, space: Space) -> Space | None:
        left = self.program.rules.left_open(space.included, space.is_free)
        return None if left.hopeless().size else space

    def restrictions(self, space: Space, toll: int = 0) -> Iterator[Restriction]:
        rules = self.program.rules.left_open(space.included, space.is_free)
        form = BinaryProgram(LinearProgram(self._costs[space.free] + toll, rules))
        yield Restriction(form, int(self._costs @ space.included), space)

    def model_size(self) -> float:
        return len(self.program.rules.values)

    def linear_model(self) -> LinearModel:
        return LinearModel.of(self.n, self._costs, self.program.rules)

    def kernel(self, scans: bool) -> Kernel:
        costs = LinearSum(read_only(self._costs), Scalars(utility=0))
        return penalised(costs, self.program.rules, WHOLE_PENALTY)


def own_rows(problem: Problem) -> Rules | None:
    """The rows of a 0/1 program, without the user's rules. None for any other problem."""
    own = unruled(problem)
    return own.program.rules if isinstance(own, BinaryProgram) else None
