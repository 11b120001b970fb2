"""A table of optima, as spreadsheets save it."""

import csv
import io
import math
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from problems.errors import InputError
from problems.formats.text.messages import decode
from problems.formats.text.unpacking import unpack

_DELIMITERS = ",;\t|"
_NAME_HEADINGS = ("instance", "instancename", "name", "file", "filename", "graph")
_VALUE_HEADINGS = ("optimum", "optima", "optimal", "opt", "bestknown", "best", "target", "value")
_UNKNOWN = {"", "-", "?", "na", "n/a", "#n/a", "nan", "none", "null", "unknown"}
_LAYOUT = "It needs the headings `instance` and `optimum`, then a row such as `karate,5`."

_Row = tuple[int, list[str]]


@dataclass(frozen=True)
class _Table:
    rows: list[_Row]
    delimiter: str
    width: int
    name: int
    value: int
    problem: int | None = None


def read_optima_csv(path: Path) -> dict[tuple[str, str], float]:
    """By problem (empty without such a column) and instance."""
    table = _table(path, _text(path))
    optima: dict[tuple[str, str], float] = {}
    for line, cells in table.rows:
        if any(cells[table.width :]):
            raise InputError.at(
                path, line, "more cells than columns. Write numbers without commas, as in 8706.1."
            )
        cells += [""] * (table.width - len(cells))
        name, written = cells[table.name], cells[table.value]
        if written.casefold() in _UNKNOWN or _heading(written) in _VALUE_HEADINGS:
            continue
        if not name:
            raise InputError.at(path, line, f"the optimum {written} has no instance name.")
        value = _number(path, line, written, table.delimiter)
        problem = "" if table.problem is None else cells[table.problem].casefold()
        if optima.setdefault((problem, name), value) != value:
            raise InputError.at(path, line, f"{name} has another optimum above. Keep one.")
    if not optima:
        raise InputError.at(path, None, f"holds no optimum. {_LAYOUT}")
    return optima


def _text(path: Path) -> str:
    raw = unpack(path)
    if raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError.at(path, None, "this is a workbook. Save it as CSV.")
    # Line by line, so that one stray byte does not garble every name.
    return "".join(map(decode, raw.splitlines(keepends=True)))


def _table(path: Path, text: str) -> _Table:
    splits = {delimiter: _rows(path, text, delimiter) for delimiter in _DELIMITERS}
    for delimiter, rows in splits.items():
        for index, (_, cells) in enumerate(rows):  # A title may stand above the headings.
            headings = [_heading(cell) for cell in cells]
            name = _column(headings, _NAME_HEADINGS)
            value = _column(headings, _VALUE_HEADINGS)
            if name is not None and value is not None:
                problem = _column(headings, ("problem",))
                return _Table(rows[index + 1 :], delimiter, len(cells), name, value, problem)
    # Commas come last, since they may be decimal ones.
    for delimiter, rows in reversed(splits.items()):
        if rows and all(len(cells) > 1 and not any(cells[2:]) for _, cells in rows):
            has_headings = not re.search(r"\d", rows[0][1][1])
            return _Table(rows[has_headings:], delimiter, 2, 0, 1)
    raise InputError.at(path, None, f"cannot tell which columns to read. {_LAYOUT}")


def _rows(path: Path, text: str, delimiter: str) -> list[_Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [
            (
                reader.line_num,
                [unicodedata.normalize("NFC", c).strip("\0\x1a").strip() for c in row],
            )
            for row in reader
        ]
    except csv.Error as error:
        raise InputError.at(path, reader.line_num, f"not a CSV file: {error}.") from error
    return [row for row in rows if any(row[1]) and not row[1][0].startswith(("#", "sep="))]


def _heading(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell.casefold())


def _column(headings: list[str], accepted: tuple[str, ...]) -> int | None:
    return next((headings.index(name) for name in accepted if name in headings), None)


def _number(path: Path, line: int, written: str, delimiter: str) -> float:
    text = re.sub(r"(?<=\d)[\s'\u2019](?=\d{3})", "", written).replace("\u2212", "-")
    # Semicolons tell of a locale in which the point may group thousands.
    marks = ",." if delimiter == ";" else ","
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}[{marks}]\d{{3}}", text):
        whole, decimal = re.sub("[,.]", "", text), re.sub("[,.]", ".", text) + "0"
        raise InputError.at(path, line, f"{written} is ambiguous. Write {whole} or {decimal}.")
    if re.fullmatch(r"[-+]?\d{1,3}(,\d{3})+(\.\d+)?", text) and text.lstrip("+-")[0] != "0":
        text = text.replace(",", "")
    elif re.fullmatch(r"[-+]?\d{1,3}((\.\d{3})+,\d+|(\.\d{3}){2,})", text):
        text = text.replace(".", "")
    text = text.replace(",", ".")
    if re.fullmatch(r"[-+]?\d{1,19}", text):
        return int(text)
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text) and math.isfinite(float(text)):
        return float(text)
    raise InputError.at(path, line, f"the optimum {written!r} is not a number.")
