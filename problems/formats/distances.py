"""The files of maximum diversity: MDPLIB's pairs, a square matrix, and a table of points."""

import math
from dataclasses import replace

import numpy as np

from problems.data.distances import Distances
from problems.data.limits import MOST_CELLS
from problems.formats.facility_tables import POINTS
from problems.formats.graphs import adjacency_matrix
from problems.formats.reader import Match, Reader
from problems.formats.tables.number_matrix import as_ids
from problems.formats.text.decimals import COMMENTS
from problems.formats.text.source import GrowingArray, Source
from problems.instance import Instance


def _recognise_pairs(source: Source) -> Match:
    widths = [len(line.words) for line in source.head(2, COMMENTS)]
    return Match.POSSIBLE if widths in ([2, 3], [1, 3]) else Match.NO


def _read_pairs(source: Source) -> list[Instance]:
    """`ELEMENTS SIZE`, and then `I J DISTANCE` from 0 for every pair. The size may be left out."""
    header = source.opening(COMMENTS)
    if len(header.words) not in (1, 2):
        raise source.error(header.number, "expected 'ELEMENTS SIZE'.")
    n = source.count(header.number, header.words[0], "elements", math.isqrt(MOST_CELLS), least=2)
    sizes = {}
    if len(header.words) == 2:
        sizes["size"] = source.count(header.number, header.words[1], "elements to choose", n)
    ends, values = GrowingArray(np.int64), GrowingArray(np.float64)
    for block in source.blocks(header):
        fields = block.without_comments(COMMENTS)
        fields.refuse_rows(fields.widths != 3, "expected 'I J DISTANCE', found {}.")
        ends.extend(fields[fields.columns < 2].indices("element", n - 1, 0))
        values.extend(fields[fields.columns == 2].reals())
    low, high = np.sort(ends.array().reshape(-1, 2)).T
    count, distinct = n * (n - 1) // 2, len(np.unique((low * n + high)[low < high]))
    if len(low) != count or distinct != count:
        raise source.miscount(
            header.number, "different pairs", count, distinct if len(low) == count else len(low)
        )
    matrix = np.zeros((n, n))
    matrix[low, high] = values.array()
    with source.locating_errors():
        return [replace(Distances.from_python(matrix), name=source.name, constraints=sizes)]


def _read_square(source: Source) -> list[Instance]:
    values, names, _, notes = adjacency_matrix.read_square(source)
    with source.locating_errors():
        instance = Distances.from_python(values)
    return [
        replace(instance, name=source.name, labels=as_ids(names), notes=(*notes, *instance.notes))
    ]


def _read_points(source: Source) -> list[Instance]:
    (table,) = POINTS.read(source)
    return [replace(table, data=Distances(table.data.costs.sites))]


READERS = (
    replace(POINTS, name="point_table", data_type=Distances, read=_read_points),
    Reader("mdplib", Distances, (), _recognise_pairs, _read_pairs, lookalike=True),
    Reader(
        "distance_matrix",
        Distances,
        (),
        adjacency_matrix.recognise,
        _read_square,
        self_checking=False,
        lookalike=True,
        has_names=True,
        options=("header",),
    ),
)
