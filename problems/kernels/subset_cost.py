"""U of a classifier, from its errors and its size."""

from typing import NamedTuple

from problems.kernels.compiled import compiled


@compiled
class SubsetCost(NamedTuple):
    per_error: int
    when_empty: int

    def of(self, errors: int, size: int) -> int:
        return errors * self.per_error + size if size else self.when_empty
