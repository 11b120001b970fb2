"""Facility location from delimited text: a table of points, or a matrix of costs."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from problems.data.facilities import Facilities
from problems.data.from_python.facilities import facilities_instance
from problems.data.from_python.points import ROLES
from problems.data.table import Column
from problems.data.titles import abridged, plain
from problems.formats.reader import Match, Reader
from problems.formats.tables import csv_table
from problems.formats.tables.cell_grid import commonest_width
from problems.formats.tables.number_matrix import as_ids, read_matrix
from problems.formats.text.source import Source
from problems.instance import Instance

_NO_SERVICE = dict.fromkeys(["inf", "infinity", "∞"], math.inf)
"""A blank is refused, since it could mean no cost as well as no service."""


def _read_points(source: Source) -> list[Instance]:
    """A row for each point. Columns of numbers are coordinates, unless their titles say more."""
    (table,) = csv_table.read(source)
    roles: dict[str, list[Column]] = {"coordinates": []}
    for column in table.data.columns:
        role = "names" if column.categories else ROLES.get(plain(str(column.name)), "coordinates")
        roles.setdefault(role, []).append(column)
    axes, metric = roles["coordinates"], "euclidean"
    if "latitude" in roles and "longitude" in roles:
        axes, metric = [roles["latitude"][0], roles["longitude"][0]], "haversine"
    if not axes:
        raise source.error(1, "no column holds coordinates. Give each point a row of numbers.")
    if len(axes) >= table.data.row_count and not source.forced:
        raise source.error(1, "this may be a matrix. Choose with format=costs or format=points.")
    used = {key: roles[key][0] for key in ("demands", "opening") if key in roles}
    given: dict[str, Any] = {key: column.values for key, column in used.items()}
    given |= {"points": np.column_stack([axis.values for axis in axes]), "metric": metric}
    with source.locating_errors():
        data = facilities_instance(given, None).data
    parts = [f"coordinates in {abridged([str(axis.name) for axis in axes])}"]
    layout = "; ".join(parts + [f"{key} in {column.name!r}" for key, column in used.items()])
    notes = tuple(note for note in table.notes if "read as categories" not in note)
    labels = _names(roles.get("names", []))
    return [replace(table, data=data, labels=labels, notes=notes, layout=layout)]


def _names(columns: list[Column]) -> Sequence[int | str] | None:
    """The cells of the first column that tells all the rows apart."""
    for column in columns:
        values = column.values
        if (values % 1 == 0).all() and len(np.unique(values)) == len(values):
            codes = [int(value) for value in values]
            return [column.categories[code] for code in codes] if column.categories else codes
    return None


def _read_costs(source: Source) -> list[Instance]:
    """A row for each client and a column for each site. A row named `opening` has their costs."""
    (costs, row_names, site_names, _), notes = read_matrix(source, _NO_SERVICE)
    places = [i for i, name in enumerate(row_names or ()) if ROLES.get(plain(name)) == "opening"]
    given = {"costs": np.delete(costs, places, axis=0), "opening": costs[places].sum(0)}
    with source.locating_errors():
        data = facilities_instance(given, None).data
    layout = "a row for each client, a column for each site"
    return [Instance(source.name, data, None, as_ids(site_names), notes=(*notes,), layout=layout)]


def _has_columns(source: Source) -> Match:
    return Match.POSSIBLE if commonest_width(source) > 1 else Match.NO


POINTS = Reader(
    "points",
    Facilities,
    (),
    _has_columns,
    _read_points,
    self_checking=False,
    lookalike=True,
    last_resort=True,
    has_names=True,
    options=("columns", "header"),
)
COSTS = replace(POINTS, name="costs", recognise=lambda _: Match.NO, read=_read_costs)
"""Only `format=costs` brings it up, since any matrix is also a table of points."""
