"""Result records as CSV that a spreadsheet will not run."""

import csv
import io
from collections.abc import Sequence
from typing import Any

from runner.analysis.labels import printable
from runner.analysis.records import columns_of
from runner.analysis.statistics.signed_rank import VERDICTS

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_text(kind: type, records: Sequence[Any]) -> str:
    columns = columns_of(kind, records)
    cells = [
        # Marks are words here: + and - start formulas, and pandas reads n/a as a missing value.
        [
            _cell(VERDICTS.get(value) if of is str and name.endswith("mark") else value)
            for value in values
        ]
        for name, (of, values) in columns.items()
    ]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, columns))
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
