"""An Excel workbook as CSV text, so that every reader of delimited text takes one."""

import io
import re
import zipfile
from pathlib import Path
from typing import Any

from problems.data import limits
from problems.errors import InputError
from problems.formats.text.libraries import parsing, refuse_entities
from problems.formats.text.unpacking import most_unpacked, require_deflate

_UNCOMPUTED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")
_MOST_ROWS = 2**20  # Excel's own limit.


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def as_csv(path: Path, data: bytes) -> tuple[bytes, tuple[str, ...]]:
    """The first sheet that is visible and not empty, and what to say about the rest."""
    with parsing(path, "Excel", len(data)):
        import openpyxl

        notes = _checked(path, data)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in sheets:
            if (text := _text(sheet)).strip(",\n"):
                if len(book.worksheets) > 1:
                    notes += (f"Of {len(book.worksheets)} sheets, only {sheet.title!r} was read.",)
                return text.encode(), notes
    return b"", ()


def _checked(path: Path, data: bytes) -> tuple[str, ...]:
    notes: tuple[str, ...] = ()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > min(most_unpacked(len(data)), limits.MOST_LIBRARY_BYTES):
            raise InputError(f"it unpacks to {size:,} bytes, over the limit. Save it as CSV.")
        for member in archive.infolist():
            require_deflate(member)
            with archive.open(member) as stream:
                content = stream.read(member.file_size + 1)
            refuse_entities(path, content)
            if _UNCOMPUTED.search(content):
                notes = ("Formulas without a stored result were read as empty cells.",)
    return notes


def _text(sheet: Any) -> str:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows: list[list[str]] = []
    width = 0
    for row in sheet.iter_rows(values_only=True):
        rows.append(list(map(_cell, row)))
        width = max(width, len(row))
        if len(rows) > _MOST_ROWS or len(rows) * width > limits.MOST_CELLS:
            raise InputError(f"the sheet is over the limit of {limits.MOST_CELLS:,} cells.")
    lines = (",".join(row + [""] * (width - len(row))) if any(row) else "" for row in rows)
    return "".join(line + "\n" for line in lines)


def _cell(value: Any) -> str:
    text = "" if value is None else " ".join(str(value).split())
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;|"#%]', text) else text
