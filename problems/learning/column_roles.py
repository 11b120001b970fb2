"""Which column of a table is the label, which merely name the rows, and which are features."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from problems.data.table import Column, Table
from problems.data.titles import SAVED_INDEX, is_id_title
from problems.errors import InputError

_LABEL_NAMES = ("class", "label", "target")
_FEW_CLASSES = 10
_MANY_CLASSES = 20
_FEWEST_ROWS_TO_JUDGE = 10
_REGRESSION = "feature_selection also takes a regressor: problem.estimator=sklearn.svm.SVR"


class Roles(NamedTuple):
    label: Column
    features: list[Column]
    ids: list[Column]
    """Where rows are sorted by class, an id would be the one perfect feature."""
    notes: tuple[str, ...]


def column_roles(
    table: Table, label: int | str | None, ignore: Sequence[int | str], has_classes: bool = True
) -> Roles:
    ignored = [table.find(name) for name in ignore]
    columns = [column for column in table.columns if column not in ignored]
    if len(columns) < 2:
        raise InputError("A label and at least one other column are needed.")
    stated = table.label if label is None else label
    target = _usual_label(columns) if stated is None else table.find(stated)
    others = [column for column in columns if column is not target]
    ids = [c for c in others if not table.is_chosen and _is_id(c, c is table.columns[0])]
    notes = _check_classes(target, label is not None) if has_classes else _check_numbers(target)
    if ids:
        names = ", ".join(repr(column.name) for column in ids)
        if len(ids) == len(others):
            raise InputError(
                f"No feature is left: {names} only name the rows. columns= keeps them."
            )
        notes += (f"Left out, since they only name the rows: {names}. columns= can keep them.",)
    return Roles(target, [column for column in others if column not in ids], ids, notes)


def _usual_label(columns: list[Column]) -> Column:
    named = [column for column in columns if str(column.name).casefold() in _LABEL_NAMES]
    if len(named) > 1:
        options = " or ".join(f"problem.label={column.name}" for column in named)
        raise InputError(f"Several columns could be the label. Choose with {options}.")
    return (named or columns)[-1]


def _is_id(column: Column, is_first: bool) -> bool:
    values, title = column.values[~np.isnan(column.values)], str(column.name)
    if not (values == np.floor(values)).all():
        return False
    distinct = len(np.unique(values))
    if SAVED_INDEX.fullmatch(title) or (is_id_title(title) and distinct > 0.8 * len(column.values)):
        return True
    if distinct < len(column.values) or distinct < _FEWEST_ROWS_TO_JUDGE:
        return False
    if column.categories is not None:
        return True
    is_count, is_rising = np.ptp(values) + 1 == distinct, (np.diff(values) > 0).all()
    return bool(is_count or is_rising) if is_first else bool(is_count and values.min() in (0, 1))


def _check_numbers(label: Column) -> tuple[str, ...]:
    if label.categories is not None or np.isnan(label.values).all():
        raise InputError(
            f"Column {label.name!r} holds no numbers for a regressor to predict. "
            "Use a classifier, or name another column with problem.label=NAME."
        )
    return ()


def _check_classes(label: Column, is_asked: bool) -> tuple[str, ...]:
    """Refuse a label that is no class, and note one that may not be."""
    values, counts = np.unique(label.values[~np.isnan(label.values)], return_counts=True)
    facts = f"its {counts.sum():,} filled rows have {len(values):,} distinct values"
    cure = "Name the label's column with problem.label=NAME"
    if not 2 <= len(values) <= max(_MANY_CLASSES, counts.sum() // 2):
        cure += f", or group a measurement into classes. {_REGRESSION}" if len(values) > 1 else "."
        raise InputError(f"Column {label.name!r} is no class label: {facts}. {cure}")
    is_whole = (values == np.floor(values)).all()
    if label.categories is not None or (is_whole and len(values) <= _FEW_CLASSES):
        return ()
    # A rounded measurement thins out at its ends, as classes seldom do.
    is_thin = min(counts[0], counts[-1]) <= 2
    if is_thin and not is_asked and len(values) > (_MANY_CLASSES if is_whole else _FEW_CLASSES):
        raise InputError(
            f"Column {label.name!r} looks continuous: {facts}. Group them into classes. "
            f"{cure} if it is another, or if these values are classes. {_REGRESSION}"
        )
    return (f"Column {label.name!r} may be continuous, but each value counts as a class: {facts}.",)
