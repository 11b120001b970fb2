"""A linear objective under linear rows: the 0/1 programme that exact solvers take."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from problems.data.rules import NO_LIMIT as NO_LIMIT, Integers as Integers, Rules, sparse_rows
from problems.forms.form import Form

_MOST_ENTRIES = 2 * 10**7


class LinearModel(NamedTuple):
    """Minimise `costs @ x + offset`, which is U, with each row's sum from `lower` to `upper`.

    The first n variables are the elements. Row r is `values @ x[columns]` over its `starts`.
    """

    n: int
    costs: Integers
    offset: int
    starts: Integers
    columns: Integers
    values: Integers
    lower: Integers
    upper: Integers

    @classmethod
    def from_entries(
        cls,
        n: int,
        costs: ArrayLike,
        entries: tuple[Integers, Integers, ArrayLike],
        lower: ArrayLike,
        upper: ArrayLike,
        offset: int = 0,
    ) -> "LinearModel":
        """Build it from (row, column, value) entries in any order. Those in one place add up."""
        low, high = (np.array(side, np.int64) for side in np.broadcast_arrays(lower, upper))
        rows = sparse_rows(len(low), *entries)
        return cls(n, np.asarray(costs, np.int64), offset, *rows, low, high)

    @classmethod
    def of(cls, n: int, costs: Integers, rules: Rules, offset: int = 0) -> "LinearModel":
        rows = rules.starts, rules.columns, rules.values
        return cls(n, costs, offset, *rows, rules.lower, rules.upper)

    def rules(self) -> Rules:
        """The rows, on all the variables."""
        return Rules(
            len(self.costs), self.starts, self.columns, self.values, self.lower, self.upper
        )

    def with_rules(self, rules: Rules) -> "LinearModel":
        unnamed = replace(rules, names=(), stated=())  # Or each of a million rows would get a name.
        return self.of(self.n, self.costs, self.rules() + unnamed, self.offset)

    def with_size_between(self, least: int, most: int) -> "LinearModel":
        """The model with one more row, which counts the chosen elements."""
        return self.with_rules(Rules.on_size(self.n, least, most))


class LinearRows(Form):
    """A problem that can be written as a 0/1 programme."""

    model_outgrows_data: ClassVar[bool] = False
    """Whether a small file can have a huge model."""

    @abstractmethod
    def linear_model(self) -> LinearModel:
        """The programme, whose solutions are the feasible subsets."""

    def model_size(self) -> float:
        """About how many entries it has. Infinite if this instance cannot be written as one."""
        return len(self.linear_model().values)

    def why_no_model(self) -> str | None:
        """The reason not to build the model, if there is one."""
        reason = f"it has no whole-numbered model of up to {_MOST_ENTRIES:,} entries"
        return reason if self.model_size() > _MOST_ENTRIES else None
