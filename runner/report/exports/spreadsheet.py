"""A table of statistics as CSV that a spreadsheet will not run."""

import csv
import io
from typing import Any

import pyarrow as pa

from runner.report.wording import MARKS
from runner.text import printable

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_text(table: pa.Table) -> str:
    cells = []
    for name, values in table.to_pydict().items():
        # Marks are words here: + and - start formulas, and pandas reads n/a as a missing value.
        are_marks = name.endswith("mark") and table[name].type == pa.string()
        cells.append(map(_cell, map(MARKS.get, values) if are_marks else values))
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, table.column_names))
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, str):
        return value
    # Where the decimal mark is a comma, spreadsheets start a new cell at each semicolon.
    pieces = printable(value).split(";")
    return ";".join(f"'{p}" if p.lstrip(' "').startswith(_FORMULA_STARTS) else p for p in pieces)
