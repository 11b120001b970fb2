"""Linear rules on a subset, in whole numbers: a budget, a count, or any row of a 0/1 program."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from problems.data import checks
from problems.data.whole_numbers import exact_multiples, scaled_cost, unrounded
from problems.errors import InputError

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]
NO_LIMIT = 2**62
MOST_STEPS = 2**20
"""That one rule adds to a violation."""
_ROUNDED_TOTAL = 2.0**52
"""What the coefficients of a rule add up to, if they have too many digits to be kept."""


@dataclass(frozen=True)
class Slack:
    """How a subset stands to one rule, in the user's own numbers."""

    name: str
    value: float
    at_least: float | None
    at_most: float | None
    slack: float
    """The room to the nearer limit. It is negative if the rule is broken."""


class Stated(NamedTuple):
    """One rule's limits as the user gave them."""

    lower: float
    upper: float
    scale: float
    """The whole units in 1 of the user's. One that is no int has rounded the numbers."""


class SparseRows(NamedTuple):
    """Row r has `values[starts[r]:starts[r + 1]]`, in those `columns`."""

    starts: Integers
    columns: Integers
    values: Integers


def entries_of(matrix: Any) -> tuple[tuple[int, int], tuple[Integers, Integers, NDArray[Any]]]:
    """The shape of a dense or sparse matrix, and the rows, columns and values of its entries."""
    try:
        if hasattr(matrix, "tocoo"):
            sparse = matrix.tocoo()
            return (math.prod(sparse.shape[:-1]), sparse.shape[-1]), (
                sparse.row,
                sparse.col,
                sparse.data,
            )
        is_numeric = np.asarray(matrix).dtype.kind in "biuf"
        dense = np.atleast_2d(unrounded(matrix) if is_numeric else np.asarray(matrix, float))
        rows, columns = dense.nonzero()
    except (TypeError, ValueError):
        cure = "with a row for each rule and a column for each element"
        raise InputError(f"matrix must be numbers, {cure}.") from None
    return (len(dense), dense.shape[1]), (rows, columns, dense[rows, columns])


def sparse_rows(count: int, rows: Integers, columns: Integers, values: ArrayLike) -> SparseRows:
    """The rows with these entries, which come in any order. Those in one place add up."""
    keys, places = np.unique(rows.astype(np.int64) << 32 | columns, return_inverse=True)
    sums = np.zeros(len(keys), np.int64)
    np.add.at(sums, places, values)
    keys, sums = keys[sums != 0], sums[sums != 0]
    return SparseRows(np.searchsorted(keys >> 32, np.arange(count + 1)), keys & 0xFFFFFFFF, sums)


@dataclass(frozen=True, eq=False)
class Rules:
    """Sparse rows, each of whose sums over a subset must lie from `lower` to `upper`."""

    n: int
    starts: Integers
    columns: Integers
    values: Integers
    lower: Integers
    upper: Integers
    """Either is `NO_LIMIT`, with its sign, where there is none."""
    names: Sequence[str] = field(default=(), compare=False)
    stated: Sequence[Stated] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        checks.store(self, "n", checks.size("n", self.n))
        checks.store(self, "columns", checks.whole("columns", self.columns, most=self.n - 1))
        checks.store_starts(self, self.columns)
        shapes = {"values": self.columns.shape, "lower": (len(self),), "upper": (len(self),)}
        for name, shape in shapes.items():
            whole = checks.whole(name, getattr(self, name), shape, -NO_LIMIT, NO_LIMIT)
            checks.store(self, name, whole)
        if not checks.are_distinct(self.starts, self.columns):
            raise InputError("A rule has an element twice. Rules.from_entries adds such up.")
        if (self._magnitudes >= 2**61).any():
            name = self.name(int(self._magnitudes.argmax()))
            raise InputError(f"The numbers of {name} add up to 2^61 or more. Scale them down.")

    @classmethod
    def from_entries(
        cls,
        n: int,
        entries: tuple[ArrayLike, ArrayLike, ArrayLike],
        lower: Sequence[float],
        upper: Sequence[float],
        names: Sequence[str] = (),
    ) -> Self:
        """Build them from (rule, element, coefficient) entries of any real numbers, in any order.

        A limit may be infinite. Decimals and simple fractions stay exact. Other numbers are rounded
        as finely as floats are, and their limits widen by that much, so no subset is lost.
        """
        rows, columns = (np.asarray(each, np.int64) for each in entries[:2])
        given, count = np.broadcast_to(unrounded(entries[2]), rows.shape), len(lower)
        if not (np.abs(given.astype(float)) < 2**61).all():
            raise InputError("A rule's numbers must be finite, and below 2^61. Scale them down.")
        values, scales, hairs = given.astype(np.int64), list[float]([1] * count), [0] * count
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(count + 1))
        for row in np.unique(rows[values != given]).tolist():
            own = order[starts[row] : starts[row + 1]]
            if not (exact := exact_multiples(reals := given[own].astype(float))):
                scale, hairs[row] = _ROUNDED_TOTAL / float(np.abs(reals).sum()), len(own)
                exact = np.rint(reals * scale).astype(np.int64), scale  # type: ignore[assignment]
            values[own], scales[row] = exact  # type: ignore[misc]
        least = [-_in_units(-x, by, hair) for x, by, hair in zip(lower, scales, hairs, strict=True)]
        most = [_in_units(*each) for each in zip(upper, scales, hairs, strict=True)]
        limits = np.array(least, np.int64), np.array(most, np.int64)
        return cls(
            n,
            *sparse_rows(count, rows, columns, values),
            *limits,
            names,
            list(map(Stated, lower, upper, scales)),
        )

    @classmethod
    def none(cls, n: int) -> Self:
        return cls.from_entries(n, ([], [], []), [], [])

    @classmethod
    def on_size(cls, n: int, least: int, most: int) -> Self:
        return cls.from_entries(n, (np.zeros(n), np.arange(n), 1), [least], [most], ["size"])

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __add__(self, other: "Rules") -> "Rules":
        names = ("columns", "values", "lower", "upper")
        lists: dict[str, Any] = {
            name: np.append(vars(self)[name], vars(other)[name]) for name in names
        }
        if any(one.names or one.stated for one in (self, other)):
            lists["names"] = [one.name(row) for one in (self, other) for row in range(len(one))]
            lists["stated"] = [one._stated(row) for one in (self, other) for row in range(len(one))]
        starts = np.append(self.starts, self.starts[-1] + other.starts[1:])
        return Rules(max(self.n, other.n), starts, **lists)

    @cached_property
    def row_of_entry(self) -> Integers:
        return np.arange(len(self)).repeat(np.diff(self.starts))

    @cached_property
    def units(self) -> Integers:
        """For each rule, what one of its elements adds on average."""
        means = self._magnitudes / np.maximum(np.diff(self.starts), 1)
        return np.maximum(means, 1).astype(np.int64)

    def name(self, row: int) -> str:
        return self.names[row] if self.names else f"row {row + 1}"

    def by_element(self) -> SparseRows:
        """The transpose: for each element, its rules and its coefficients in them."""
        return sparse_rows(self.n, self.columns, self.row_of_entry, self.values)

    def sums(self, subset: NDArray[np.bool_]) -> Integers:
        return self._by_row(self.values * subset[self.columns])

    def extreme_sums(self, among: NDArray[np.bool_]) -> tuple[Integers, Integers]:
        """The least and the greatest sum of each rule, over the subsets of these elements."""
        values = self.values * among[self.columns]
        return self._by_row(values.clip(max=0)), self._by_row(values.clip(min=0))

    def broken_by(self, subset: NDArray[np.bool_]) -> Integers:
        return np.flatnonzero(self._excess(subset))

    def violation(self, subset: NDArray[np.bool_]) -> int:
        """About how many flips the broken rules would take. It is 0 only if none is broken."""
        return int(np.minimum(-(-self._excess(subset) // self.units), MOST_STEPS).sum())

    def slacks(self, subset: NDArray[np.bool_]) -> list[Slack]:
        return [self._slack(*each) for each in enumerate(self.sums(subset).tolist())]

    def left_open(self, ones: NDArray[np.bool_], free: NDArray[np.bool_]) -> "Rules":
        """The rules on the free elements, given which of the others are members."""
        kept, fixed = free[self.columns], self.sums(ones)
        lower, upper = (
            np.where(abs(limit) < NO_LIMIT, (limit - fixed).clip(-NO_LIMIT, NO_LIMIT), limit)
            for limit in (self.lower, self.upper)
        )
        return replace(
            self,
            n=int(free.sum()),
            starts=np.append(0, kept.cumsum())[self.starts],
            columns=(free.cumsum() - 1)[self.columns[kept]],
            values=self.values[kept],
            lower=lower,
            upper=upper,
        )

    def are_budgets(self) -> NDArray[np.bool_]:
        """For each rule, whether it is an upper limit alone, on amounts of most elements."""
        has_gains = np.bincount(self.row_of_entry, self.values < 0, len(self)) > 0
        is_capped = (self.lower <= 0) & (self.upper < NO_LIMIT)
        return (2 * np.diff(self.starts) > self.n) & is_capped & ~has_gains

    def only(self, kept: NDArray[np.bool_]) -> "Rules":
        """Some of the rules, for a search, and so without their names."""
        entries, starts = kept[self.row_of_entry], np.append(0, np.diff(self.starts)[kept].cumsum())
        rows = starts, self.columns[entries], self.values[entries]
        return Rules(self.n, *rows, self.lower[kept], self.upper[kept])

    def hopeless(self) -> Integers:
        """The rules that no subset keeps, even one at a time, as their extreme sums show."""
        least, most = self.extreme_sums(np.ones(self.n, np.bool_))
        return np.flatnonzero(np.maximum(least, self.lower) > np.minimum(most, self.upper))

    def _by_row(self, entries: Integers) -> Integers:
        totals = np.zeros(len(entries) + 1, np.int64)
        np.cumsum(entries, out=totals[1:])  # An overflow cancels below.
        return np.diff(totals[self.starts])

    def _excess(self, subset: NDArray[np.bool_]) -> Integers:
        sums = self.sums(subset)
        return np.maximum(np.maximum(sums - self.upper, self.lower - sums), 0)

    @cached_property
    def _magnitudes(self) -> NDArray[Any]:
        return np.bincount(self.row_of_entry, np.abs(self.values), len(self))

    def _stated(self, row: int) -> Stated:
        if self.stated:
            return self.stated[row]
        limits = self.lower.item(row), self.upper.item(row)
        lower, upper = (x if abs(x) < NO_LIMIT else math.copysign(math.inf, x) for x in limits)
        return Stated(lower, upper, 1)

    def _slack(self, row: int, total: int) -> Slack:
        *limits, scale = self._stated(row)
        value = Fraction(total) / Fraction(scale)
        lower, upper = (Fraction(str(x)) if math.isfinite(x) else None for x in limits)
        rooms = [side * (x - value) for side, x in ((-1, lower), (1, upper)) if x is not None]
        is_kept = self.lower[row] <= total <= self.upper[row]
        room = max(min(rooms, default=0), 0) if is_kept else min(rooms)

        def shown(number: Any) -> Any:
            if number is None or number.denominator == 1:
                return None if number is None else int(number)
            return float(f"{float(number):.{15 if isinstance(scale, int) else 12}g}")

        return Slack(self.name(row), *map(shown, (value, lower, upper, room)))


def _in_units(limit: float, scale: float, hair: int) -> int:
    """The highest sum that keeps an upper limit."""
    if abs(limit) * scale >= NO_LIMIT:
        return NO_LIMIT if limit > 0 else 1 - NO_LIMIT
    return math.floor(limit * scale + hair if hair else scaled_cost(limit, int(scale)))
