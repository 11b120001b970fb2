"""Maximum coverage: the sets whose members are worth most. A size or a budget limits them."""

import math
from collections.abc import Iterator
from types import MappingProxyType
from typing import ClassVar

import numpy as np

from problems.constraints.space import Space
from problems.data.coverage import ValuedSets
from problems.data.whole_numbers import scaled_cost, unscaled
from problems.forms.coverage import Coverage
from problems.forms.form import Restriction
from problems.forms.sets import sets_left
from problems.kernels.compiled import Scalars, read_only
from problems.kernels.covered_value import CoveredValue
from problems.problem import Kernel, Subset
from problems.sources.generators import Generators
from problems.sources.generators.random_cover import random_coverage


class MaxCoverage(Coverage):
    data_type: ClassVar[type] = ValuedSets
    generators: ClassVar[Generators] = MappingProxyType({"random_coverage": random_coverage})
    objective_name = "covered"
    maximise = True

    def __init__(self, data: ValuedSets) -> None:
        self.data, self.n = data, data.sets.n

    def utility(self, subset: Subset) -> int:
        return -int(self.data.values @ (self.data.sets.coverage(subset) > 0))

    def objective(self, subset: Subset) -> float:
        return unscaled(-self.utility(subset), self.data.scale)

    def target(self, optimum: float) -> int:
        return math.floor(scaled_cost(-optimum, self.data.scale))

    def restrictions(self, space: Space, toll: int = 0) -> Iterator[Restriction]:
        sets = self.data.sets
        values = self.data.values[sets.coverage(space.included) == 0]
        form = MaxCoverage(ValuedSets(sets_left(sets, space, 0)[0], values))
        yield Restriction(form, self.utility(space.included), space)

    def kernel(self, scans: bool) -> Kernel:
        sets = self.data.sets
        starts, rows, values = (
            read_only(sets.starts),
            read_only(sets.rows),
            read_only(self.data.values),
        )
        return CoveredValue(
            starts, rows, values, np.zeros(len(values), np.int32), Scalars(utility=0)
        )
