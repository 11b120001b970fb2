"""A set system as a 0/1 matrix, with a row for each element and a column for each set."""

import re
from dataclasses import replace

import numpy as np

from problems.data.from_python.set_systems import matrix_instance
from problems.data.set_system import SetSystem
from problems.data.titles import plain
from problems.formats.reader import Match, Reader
from problems.formats.tables.number_matrix import TICKS, as_ids, read_matrix
from problems.formats.text.source import Source
from problems.instance import Instance

_BITS = re.compile(r"(?i)(^|[\s,;|])([01](\.0*(e\+00)?)?|true|false|x|yes|no)([\s,;|]|$)")
_COSTS = ("cost", "costs", "weight", "weights", "price")


def recognise(source: Source) -> Match:
    lines = source.head(5, "#%")
    return (
        Match.POSSIBLE
        if 2 * sum(bool(_BITS.search(line.text)) for line in lines) >= len(lines)
        else Match.NO
    )


def read(source: Source) -> list[Instance]:
    (values, row_names, column_names, lines), notes = read_matrix(source, TICKS)
    layout, costs = "a row for each element, a column for each set", None
    cost_rows = [i for i, name in enumerate(row_names or ()) if plain(name) in _COSTS]
    cost_columns = [i for i, name in enumerate(column_names or ()) if plain(name) in _COSTS]
    names, at = column_names, np.broadcast_to(np.array(lines)[:, None], values.shape)
    if cost_columns and not cost_rows:  # Only sets have costs, so here the rows are the sets.
        values, at, names, cost_rows = values.T, at.T, row_names, cost_columns
        layout = "a row for each set, a column for each element"
    if cost_rows:
        costs = values[cost_rows[0]]
        values, at = (np.delete(each, cost_rows[0], axis=0) for each in (values, at))
    if (odd := (values != 0) & (values != 1)).any():
        cause = (
            f"expected 0 or 1, found {values[odd][0]:g}. To give costs, start each row with a "
            "name, and theirs with 'cost'."
        )
        raise source.error(int(at[odd].min()), cause)
    with source.locating_errors():
        instance = matrix_instance(values, costs)
    said = (*notes, *instance.notes)
    return [replace(instance, name=source.name, labels=as_ids(names), notes=said, layout=layout)]


READER = Reader(
    "cover_matrix",
    SetSystem,
    (),
    recognise,
    read,
    last_resort=True,
    has_names=True,
    options=("header",),
)
