"""Numbers as spreadsheets show them: with grouped digits, a decimal comma, or a unit."""

import math
import re
from collections.abc import Iterable, Sequence

from problems.formats.text.messages import quote

EMPTY = frozenset({"", "?", "na", "n/a", "#n/a", "nan", "null", "\\n"})
"""In any column, and in any case."""
NO_NUMBER = EMPTY | {"none", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "."}
"""Among numbers, these are empty too."""

_UNITS = re.compile(r"(?<![^-+(])[$€£¥] ?| ?[$€£¥%](?=\)?$)|^'|^=\"(?=.*\"$)|(?<=\d)\"$")
_GROUPING = " '\N{RIGHT SINGLE QUOTATION MARK}"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    gap = f"[{other}{_GROUPING}]"
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}({gap}[0-9]{{2,3}})*{gap}[0-9]{{3}}"
    return re.compile(rf"[+-]?(({whole})([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][+-]?[0-9]+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = {
    mark: str.maketrans(mark, ".", other + _GROUPING) for mark, other in ((".", ","), (",", "."))
}


def number(cell: str, mark: str) -> float | None:
    """The cell's value where `mark` is the decimal mark. None unless that is a finite number."""
    if not _PATTERNS[mark].fullmatch(cell):
        cell = _UNITS.sub("", cell.replace("\N{MINUS SIGN}", "-"))
        cell = re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", cell)  # As accountants write a loss.
        if not _PATTERNS[mark].fullmatch(cell):
            return None
    value = float(cell.translate(_PLAIN[mark]))
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))


def proven_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only, as 1,234 cannot."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark in ".," if number(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def usual_mark(cells: Sequence[str], notes: list[str]) -> str:
    """The decimal mark that the cells prove, or else the point, with a note if that is a guess."""
    if mark := proven_mark(cells):
        return mark
    if doubtful := next(filter(is_number, (c for c in cells if "." in c or "," in c)), None):
        value = number(doubtful, ".")
        notes.append(f"No cell tells the decimal mark, so {quote(doubtful)} is read as {value}.")
    return "."
