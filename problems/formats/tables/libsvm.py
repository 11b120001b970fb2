"""LIBSVM and SVMlight: a label, and then `INDEX:VALUE` for each feature that is not 0."""

import re

import numpy as np

from problems.data.limits import MOST_CELLS, MOST_SPARSE_COLUMNS
from problems.data.table import Column, Table
from problems.formats.reader import Match, Reader
from problems.formats.text.source import GrowingArray, Source
from problems.instance import Instance

_OPENING = re.compile(r"[-+\d.,eE]+(\s+qid:\S+)?(\s+\d+:[-+\d.eEnaNifI]+(\s|$)|\s*(#|$))")
_QUERY = re.compile(rb"(?<=\s)qid:\S+")
_FAULTY = re.compile(rb"(?m)^(?![ \t]*+(?:[^\s:#]++(?:[ \t]++\d++:[^\s:#]++)*+)?+[ \t\r]*+(?:#|$))")


def recognise(source: Source) -> Match:
    found = [_OPENING.match(line.text) for line in source.head(50, "#")]
    has_pair = any(each and ":" in each[2] for each in found)
    return Match.CERTAIN if has_pair and 2 * sum(map(bool, found)) > len(found) else Match.NO


def read(source: Source) -> list[Instance]:
    text, queries = _QUERY.subn(b"", source.text)
    if faulty := _FAULTY.search(text):
        line = text.count(b"\n", 0, faulty.start()) + 1
        raise source.error(line, "expected a label, and then pairs such as 3:0.5.")
    labels, values = GrowingArray(np.float64), GrowingArray(np.float64)
    counts, indices = GrowingArray(np.int64), GrowingArray(np.int64)
    for block in source.rewritten(text.replace(b":", b" ").replace(b"#", b" #")).blocks():
        fields = block.without_comments("#")
        labels.extend(fields[fields.rows].reals("one number as the label"))
        counts.extend(fields.widths // 2)
        named = fields[fields.columns % 2 == 1]
        numbers = named.integers("a feature's index")
        named.refuse(
            numbers > MOST_SPARSE_COLUMNS,
            f"{{}} is over the limit of {MOST_SPARSE_COLUMNS:,} features.",
        )
        order = np.lexsort((numbers, named.lines))
        repeats = (np.diff(numbers[order]) == 0) & (np.diff(named.lines[order]) == 0)
        named[order[1:]].refuse(repeats, "feature {} stands twice in the line.")
        indices.extend(numbers)
        values.extend(fields[(fields.columns % 2 == 0) & (fields.columns > 0)].reals())
    if not len(places := indices.array()):
        raise source.error(source.last_line, "the file ends before its first feature.")
    rows, first, last = len(labels.array()), min(1, int(places.min())), int(places.max())
    if rows * last > MOST_CELLS:
        cause = f"{rows:,} rows of {last:,} features are over the limit of {MOST_CELLS:,} cells."
        raise source.error(None, cause)
    features = np.zeros((last + 1 - first, rows))
    features[places - first, np.arange(rows).repeat(counts.array())] = values.array()
    columns = [Column(index, cells) for index, cells in enumerate(features, first)]
    table = Table((*columns, Column("class", labels.array())))
    with source.locating_errors(as_doubt=True):
        table = table.only(source.options.columns)
    notes = ("The query ids were left out.",) * bool(queries)
    return [Instance(source.name, table, notes=notes, layout=f"features {first} to {last}")]


READER = Reader(
    "libsvm", Table, (".libsvm", ".svm", ".svmlight"), recognise, read, options=("columns",)
)
