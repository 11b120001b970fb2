"""A sparse QUBO as Biq Mac and OR-Library have it: `N ENTRIES`, then `ROW COLUMN VALUE` lines."""

import numpy as np

from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.data.quadratic_form import QuadraticForm
from problems.data.whole_numbers import as_whole
from problems.formats.reader import Match, Reader
from problems.formats.text.source import GrowingArray, Source
from problems.instance import Instance

_COMMENTS = "#%"
_HALF = "The matrix was taken to be symmetric: each entry off the diagonal counts twice."
_WHOLE = "The file lists both sides of the diagonal, so each entry counts once."


def recognise(source: Source) -> Match:
    widths = [len(line.words) for line in source.head(2, _COMMENTS)]
    return Match.POSSIBLE if widths == [2, 3] else Match.NO


def read(source: Source) -> list[Instance]:
    header = next(source.lines(_COMMENTS), None)
    if not header or len(header.words) != 2:
        raise source.error(header.number if header else 1, "expected 'VARIABLES ENTRIES'.")
    n = source.count(header.number, header.words[0], "variables", MOST_ELEMENTS, least=1)
    stated = source.count(header.number, header.words[1], "entries", MOST_ENTRIES)
    ends, values = GrowingArray(np.int64), GrowingArray(np.float64)
    for block in source.blocks(header):
        fields = block.without_comments(_COMMENTS)
        fields.refuse_rows(fields.widths != 3, "expected 'ROW COLUMN VALUE', found {}.")
        ends.extend(fields[fields.columns < 2].indices("variable", n))
        values.extend(fields[fields.columns == 2].reals())
    pairs = ends.array().reshape(-1, 2)
    if len(pairs) != stated:
        raise source.miscount(header.number, "entries", stated, len(pairs))
    with source.locating_errors():
        whole, scale, notes = as_whole(values.array())
    rows, columns = pairs.T
    is_half = not np.isin((rows * n + columns)[rows < columns], columns * n + rows).any()
    if is_half:
        whole[rows != columns] *= 2
    form = QuadraticForm.from_entries(n, pairs, whole, scale)
    return [Instance(source.name, form, notes=(_HALF if is_half else _WHOLE, *notes))]


READER = Reader("biqmac", QuadraticForm, (".sparse",), recognise, read, lookalike=True)
