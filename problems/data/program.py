"""The data of a 0/1 program."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from problems.data import checks
from problems.data.rules import Rules
from problems.errors import InputError


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """The objective is `costs @ x + offset`, in units of `1 / scale`."""

    costs: NDArray[np.int64]
    rules: Rules
    offset: int = 0
    scale: int = 1

    def __post_init__(self) -> None:
        if not isinstance(self.rules, Rules):
            raise InputError("rules must be Rules, such as Rules.from_entries gives.")
        checks.store(self, "costs", checks.summable("costs", self.costs, (self.rules.n,), 60))
        checks.store(self, "offset", int(checks.summable("offset", self.offset, (), 60)))
        checks.store_scale(self)

    def in_words(self) -> str:
        return f"a 0/1 program with {self.rules.n:,} variables and {len(self.rules):,} rows"
