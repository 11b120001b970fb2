"""A table as a classifier sees it: split, scaled by the training rows, and in whole numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from problems.data.table import Column, Table
from problems.errors import InputError
from problems.learning.column_roles import column_roles
from problems.sources.generators.draws import Draws

SPAN = 1000
"""A feature's range. Whole steps keep distances exact, whatever the order of their terms."""
MOST_TRAINING_ROWS = 10_000
"""Kernels hold a number for every pair of them."""


@dataclass(frozen=True, eq=False)
class Rows:
    numbers: NDArray[np.int64]
    """As the source counts them. They are shuffled, so that ties favour no class."""
    features: NDArray[np.int32]
    """A row per example. Numbers run from 0 to `SPAN`, and categories lie `SPAN` apart."""
    classes: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def places(self) -> NDArray[np.int64]:
        """Where each row would stand in the order of the source."""
        return self.numbers.argsort().argsort()

    def take(self, chosen: NDArray[np.bool_]) -> "Rows":
        return Rows(self.numbers[chosen], self.features[chosen], self.classes[chosen])


@dataclass(frozen=True, eq=False)
class SplitTable:
    label: int | str
    names: list[int | str]
    is_text: NDArray[np.bool_]
    training: Rows
    held_out: Rows
    unlabelled: int


def split_table(
    table: Table, label: int | str | None, ignore: Sequence[int | str], holdout: float, seed: int
) -> SplitTable:
    target, features, *_ = column_roles(table, label, ignore)
    order, classes, trains = split_rows(target, holdout, seed)
    if (count := np.count_nonzero(trains)) > MOST_TRAINING_ROWS:
        raise InputError(
            f"{count:,} training rows are over the limit of {MOST_TRAINING_ROWS:,}. "
            "Hold more rows out with problem.holdout, or use a sample of the table."
        )
    scaled = np.column_stack([_scaled(column, order, trains) for column in features])
    rows = Rows(order + table.first_row, scaled, classes)
    return SplitTable(
        label=target.name,
        names=[column.name for column in features],
        is_text=np.array([column.categories is not None for column in features]),
        training=rows.take(trains),
        held_out=rows.take(~trains),
        unlabelled=table.row_count - len(order),
    )


def split_rows(
    label: Column, holdout: float, seed: int, has_classes: bool = True
) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.bool_]]:
    """The labelled rows in shuffled order, the class of each, and whether it trains."""
    if not 0 <= holdout < 1:
        raise InputError(f"holdout must be at least 0 and below 1, not {holdout!r}.")
    labelled = np.flatnonzero(~np.isnan(label.values))
    order = labelled[Draws(seed).sample(len(labelled), len(labelled))]
    kinds = label.values[order] if has_classes else np.zeros(len(order))
    classes = np.unique(kinds, return_inverse=True)[1].astype(np.int32)
    return order, classes, _stratified(classes, holdout)


def _stratified(classes: NDArray[np.int32], holdout: float) -> NDArray[np.bool_]:
    """Which rows train: of each class, all but the nearest whole share, and at least one."""
    trains = np.ones(len(classes), np.bool_)
    for kind in range(classes.max() + 1):
        members = np.flatnonzero(classes == kind)
        trains[members[: min(round(holdout * len(members)), len(members) - 1)]] = False
    return trains


def _scaled(
    column: Column, order: NDArray[np.int64], trains: NDArray[np.bool_]
) -> NDArray[np.int32]:
    values = column.values[order]
    if column.categories is not None:
        # What no training row has is equally far from them all, and so is one category.
        codes = np.nan_to_num(values, nan=-1)
        known = np.unique(codes[trains])
        ranks = np.where(np.isin(codes, known), np.searchsorted(known, codes), len(known))
        return (ranks * SPAN).astype(np.int32)
    values = values / 2  # So that no difference overflows.
    seen = values[trains & ~np.isnan(values)]
    if not len(seen) or seen.min() == seen.max():
        return np.zeros(len(values), np.int32)
    filled = np.nan_to_num(values, nan=np.median(seen)).clip(seen.min(), seen.max())
    return np.rint((filled - seen.min()) / (seen.max() - seen.min()) * SPAN).astype(np.int32)
