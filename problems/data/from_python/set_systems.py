"""A set system from sets and their costs."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from problems.data.from_python.series import (
    aligned,
    is_gap,
    is_labelled,
    position_notes,
)
from problems.data.read_options import applied_options
from problems.data.set_system import SetSystem, uncovered_notes
from problems.data.titles import place_of, shown, titled
from problems.data.whole_numbers import as_costs
from problems.errors import InputError
from problems.instance import Instance

_FORM = (
    "Give a list or a dict of sets, a 0/1 matrix with a column for each set, a data frame with the "
    "columns set and element, or a dict such as {'sets': [[1, 2], [2, 3]], 'costs': [5, 4]}, with "
    "a cost of at least 0 for each set."
)
_SET = re.compile(r"(sub)?sets?(id|name)?")
_ELEMENT = re.compile(r"(element|member|item)s?(id|name)?")
_COST = re.compile(r"(cost|weight|price)s?")


def set_system_instance(value: Any) -> Instance:
    """Sets of anything, listed, named or as a matrix; or a dict of those `sets` and `costs`."""
    return sets_with_members(value)[0]


def sets_with_members(value: Any) -> tuple[Instance, Sequence[Any]]:
    """The instance, and what each of its rows stands for."""
    sets, costs = value, None
    unused: tuple[str, ...] = ()
    if isinstance(value, Mapping) and ("sets" in value or "costs" in value):
        if "sets" not in value or not value.keys() <= {"sets", "costs"}:
            raise InputError(_FORM)
        sets, costs = value["sets"], value.get("costs")
    try:
        if long := _long_form(sets):
            unused = long.notes if costs is None else ()
            sets, costs = long.sets, long.costs if costs is None else costs
        elif _has_a_row_per_set(sets):
            sets = sets.T
        names = list(sets.keys()) if hasattr(sets, "keys") and not hasattr(sets, "tocoo") else None
        if isinstance(costs, Mapping):
            costs = [costs[name] for name in names or range(len(costs))]
        notes = () if names else position_notes("costs", costs)
        costs = aligned("costs", costs, names)
        sets = sets if hasattr(sets, "shape") or isinstance(sets, Mapping) else list(sets)
        if isinstance(sets, Mapping):
            instance, members = _listed_instance(list(sets.values()), costs)
        elif _is_matrix(sets):
            instance = matrix_instance(sets, costs)
            index: Any = getattr(sets, "index", None)
            members = list(index) if is_labelled(sets) else range(instance.data.row_count)
        elif hasattr(sets, "columns"):
            raise InputError(f"A data frame must hold only 0 and 1, or take columns=. {_FORM}")
        else:
            instance, members = _listed_instance(list(sets), costs)
    except KeyError as error:
        raise InputError(f"The set {error} has no cost.") from error
    except TypeError as error:
        raise InputError(_FORM) from error
    labels, layout = names or range(instance.data.n), long.layout if long else instance.layout
    notes = instance.notes + notes + unused
    return replace(instance, labels=labels, notes=notes, layout=layout), members


class _LongForm(NamedTuple):
    sets: dict[Any, list[Any]]
    costs: dict[Any, Any] | None
    layout: str
    notes: tuple[str, ...]


def _long_form(frame: Any) -> _LongForm | None:
    """The sets of a data frame that has a row for each set and member, and perhaps their costs."""
    keys = list(getattr(frame, "column_names", getattr(frame, "columns", ())))
    titles = list(map(str, keys))
    owner, member, cost = (titled(kind, titles)[:1] for kind in (_SET, _ELEMENT, _COST))
    if (wanted := applied_options().columns) and keys:
        places = [place_of(name, titles) for name in wanted]
    elif owner and member:
        places = owner + member + cost
    elif len(keys) == 2 and not cost and any(isinstance(x, str) for x in np.asarray(frame).flat):
        places = [1, 0] if owner == [1] or member == [0] else [0, 1]
    else:
        return None
    if len(places) not in (2, 3):
        raise InputError("columns= takes the column of the sets, of their members, and any costs.")
    sets: dict[Any, list[Any]] = {}
    costs: dict[Any, Any] = {}
    for row, cells in enumerate(
        zip(*(np.asarray(frame[keys[p]]).tolist() for p in places), strict=True)
    ):
        if any(map(is_gap, cells)):
            raise InputError(f"Row {row} of the data frame has an empty cell. Fill or drop it.")
        is_several = isinstance(cells[1], list | set | frozenset | np.ndarray)
        sets.setdefault(cells[0], []).extend(cells[1] if is_several else cells[1:2])
        if costs.setdefault(cells[0], cells[-1]) != cells[-1] and len(cells) == 3:
            raise InputError(f"The set {cells[0]!r} has two costs. Give it one in all its rows.")
    if all(len(each) == 1 for each in sets.values()) and any(
        isinstance(only, str) and "," in only for (only,) in sets.values()
    ):
        raise InputError("The members seem to be joined by commas. Split them, or give a dict.")
    layout = f"sets in {shown(places[:1], titles)}; their members in {shown(places[1:2], titles)}"
    if len(places) == 3:
        return _LongForm(sets, costs, f"{layout}; costs in {shown(places[2:], titles)}", ())
    spare = [
        place
        for place, key in enumerate(keys)
        if place not in places and np.asarray(frame[key]).dtype.kind in "iuf"
    ]
    note = (
        f"Each set costs 1, and the numbers in {shown(spare, titles)} are not used. If they are "
        "the costs, call their column cost, or name all three in columns=."
    )
    return _LongForm(sets, None, layout, (note,) if spare and not wanted else ())


def _has_a_row_per_set(frame: Any) -> bool | None:
    """What the names of a frame's axes say, as after `crosstab`. None if they say nothing."""
    axes = [str(getattr(getattr(frame, axis, None), "name", "")) for axis in ("index", "columns")]
    owner, member = titled(_SET, axes), titled(_ELEMENT, axes)
    return owner == [0] if len(owner) == len(member) == 1 else None


def _is_matrix(sets: Any) -> bool:
    if hasattr(sets, "tocoo"):
        return True
    if hasattr(sets, "shape"):
        return len(sets.shape) == 2 and bool(np.isin(np.asarray(sets), (0, 1)).all())
    if not all(isinstance(row, list | tuple | np.ndarray) for row in sets):
        return False
    are_bits = all(isinstance(x, Real | np.bool_) and x in (0, 1) for row in sets for x in row)
    if not are_bits:
        return False
    # No set lists a member twice.
    repeats = any(len(set(row)) < len(row) for row in sets)
    is_even = len(set(map(len, sets))) == 1
    if repeats and not is_even:
        raise InputError("The rows of the 0/1 matrix differ in length.")
    if is_even and not repeats and len(sets) > 1 and len(sets[0]) == 2:
        raise InputError(
            "These could be sets or the rows of a 0/1 matrix. Write sets as {0, 1}, or give the "
            "matrix as a NumPy array."
        )
    return repeats


def matrix_instance(matrix: Any, costs: Any) -> Instance:
    """A set system from a 0/1 matrix with a row for each element, and a column for each set."""
    matrix = matrix.tocsr() if hasattr(matrix, "tocsr") else np.asarray(matrix)
    if hasattr(matrix, "tocsr") and not np.isin(matrix.data, (0, 1)).all():
        raise InputError(f"The matrix must hold only 0 and 1. {_FORM}")
    row_count, n = matrix.shape
    if costs is not None and np.size(costs) == row_count != n:
        raise InputError(
            f"The matrix has {n} columns, which are the sets, but there are "
            f"{row_count} costs. Transpose it."
        )
    instance = _instance(row_count, n, costs, *matrix.nonzero())
    return replace(instance, layout="a row for each element, a column for each set")


def _listed_instance(given: list[Any], costs: Any) -> tuple[Instance, Sequence[Any]]:
    numbers: dict[Any, int] = {}
    if any(isinstance(members, Mapping) for members in given):
        raise InputError(_FORM)
    # Sorted, because the order of a Python set of strings differs between processes.
    sets = [sorted(members, key=repr) for members in given]
    rows = [numbers.setdefault(row, len(numbers)) for members in sets for row in members]
    columns = np.arange(len(sets)).repeat(list(map(len, sets)))
    return _instance(len(numbers), len(sets), costs, rows, columns), list(numbers)


def _instance(row_count: int, n: int, costs: Any, rows: Any, columns: Any) -> Instance:
    whole, scale, notes = as_costs([1] * n if costs is None else costs)
    if not (row_count and n == len(whole) > 0 and all(0 <= cost < 2**63 for cost in whole)):
        raise InputError(_FORM)
    sets = SetSystem.from_pairs(row_count, whole, rows, columns).in_units_of(scale)
    return Instance("data", sets, notes=notes + uncovered_notes(sets))


def hypergraph_instance(value: Any) -> Instance:
    """A hitting-set instance from a list of the sets to hit, whose members are the elements."""
    if isinstance(value, SetSystem):
        return Instance("data", value, labels=range(value.n))
    form = "Give the sets to hit as a list, such as [{1, 2}, {2, 3}]."
    if isinstance(value, Mapping) and ("sets" in value or "costs" in value):
        raise InputError(form)
    try:
        if (long := _long_form(value)) and long.costs:
            raise InputError("A hitting set has no costs. Drop that column, or use set_cover.")
        value = long.sets if long else value.T if _has_a_row_per_set(value) is False else value
        value = value.values() if isinstance(value, Mapping) else value
        value = value if hasattr(value, "shape") else list(value)
        if _is_matrix(value):
            instance = matrix_instance(value, None)
            names = list(getattr(value, "columns", ())) or range(instance.data.n)
            return replace(instance, labels=names, layout="a row for each set to hit")
        if hasattr(value, "shape"):
            raise InputError(form)
        sets = [list(members) for members in value]
        labels = sorted({member for members in sets for member in members}, key=repr)
    except TypeError as error:
        raise InputError(form) from error
    if not labels:
        raise InputError(form)
    with suppress(TypeError):  # Names of mixed types stay in the order of their texts.
        labels = sorted(labels)
    places = {label: place for place, label in enumerate(labels)}
    rows = np.arange(len(sets)).repeat(list(map(len, sets)))
    columns = [places[member] for members in sets for member in members]
    system = SetSystem.from_pairs(len(sets), [1] * len(labels), rows, columns)
    return Instance("sets", system, labels=labels)
