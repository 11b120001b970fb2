"""The data of maximum coverage: sets, and what each of their members is worth."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.data import checks
from problems.data.from_python.series import is_labelled
from problems.data.from_python.set_systems import sets_with_members
from problems.data.set_system import SetSystem
from problems.data.whole_numbers import as_costs
from problems.errors import InputError
from problems.instance import Instance


@dataclass(frozen=True, eq=False)
class ValuedSets:
    sets: SetSystem
    """Its costs are not used."""
    values: NDArray[np.int64]
    """For each row, times `scale`."""
    scale: int = 1

    def __post_init__(self) -> None:
        values = checks.whole("values", self.values, (self.sets.row_count,))
        checks.store(self, "values", checks.summable("values", values, values.shape, 61))
        checks.store_scale(self)

    @property
    def n(self) -> int:
        return self.sets.n

    def in_words(self) -> str:
        return f"{self.sets.n:,} sets of {self.sets.row_count:,} elements"

    @classmethod
    def from_python(cls, given: Any) -> Instance:
        """Sets as a cover takes them, or a dict of those `sets` and of their members' `values`."""
        if not (isinstance(given, Mapping) and "sets" in given):
            given = {"sets": given}
        if unknown := sorted(map(str, given.keys() - {"sets", "values"})):
            raise InputError(
                f"max_coverage takes sets and values, not {unknown[0]}. A budget is a rule: "
                "rules=[{'budget': COSTS, 'at_most': LIMIT}]."
            )
        instance, members = sets_with_members(given["sets"])
        values, scale, notes = _values(given.get("values"), members)
        sets = instance.data
        if (sets.costs != sets.scale).any():
            notes += ("The sets' costs are not used. A budget is a rule.",)
        plain = SetSystem(sets.row_count, np.ones(sets.n, np.int64), sets.starts, sets.rows)
        return replace(instance, data=cls(plain, np.array(values), scale), notes=notes)


def _values(given: Any, members: Sequence[Any]) -> tuple[list[int], int, tuple[str, ...]]:
    """A dict or a Series goes by the members' names. A list has member i in place i."""
    if given is None:
        return [1] * len(members), 1, ()
    try:
        known = dict(given.items() if hasattr(given, "items") else enumerate(given))
        if missing := [member for member in members if member not in known]:
            raise InputError(f"values has none for the element {missing[0]!r}. Give each one.")
        is_by_row = isinstance(members, range) and not is_labelled(given)
        if is_by_row and len(known) > len(members):
            raise InputError(
                f"There are {len(known):,} values, but the matrix has {len(members):,} rows. It "
                "needs a row for each element, and a column for each set."
            )
        return as_costs([known[member] for member in members])
    except TypeError:
        raise InputError("values must give a number for each element of the sets.") from None
