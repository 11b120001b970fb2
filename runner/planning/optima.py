"""Optima that users state for their own instances, in settings or in a spreadsheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from problems.errors import InputError
from problems.formats.tables.cell_grid import Row, rows_of, tidied
from problems.formats.tables.cell_numbers import NO_NUMBER, number, proven_mark
from problems.formats.text.source import Source
from runner.console import some_of
from runner.request import values
from runner.request.values import Tree

# An extension starts with a letter: C125.9.clq.gz is the instance C125.9.
_LAST_EXTENSION = re.compile(r"\.[a-z][a-z0-9]*$")
_NAME_HEADINGS = ("instance", "instancename", "name", "file", "filename", "graph")
_VALUE_HEADINGS = ("optimum", "optima", "optimal", "opt", "bestknown", "best", "target", "value")
_UNKNOWN = NO_NUMBER | {"unknown"}
_TOTALS = {"total", "totals", "grandtotal"}
_LAYOUT = "It needs the headings `instance` and `optimum`, then a row such as `karate,5`."


@dataclass
class Optima:
    """The stated optima. It notes what it was asked, so as to point out a name without a match."""

    stated: dict[tuple[str, str], float]
    """By problem (empty for any) and instance, which may be given by its file's name."""
    source: str = "optima"
    _matched: set[tuple[str, str]] = field(default_factory=set)
    _asked: dict[str, bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        spellings = [(key, _spellings(key[1])) for key in self.stated]
        self._keys: dict[tuple[str, str], tuple[str, str]] = {key: key for key in self.stated}
        for key, names in spellings:
            for name in names:
                self._keys.setdefault((key[0], name), key)

    def of(self, problem: str, instance: str) -> float | None:
        names = (instance, instance.casefold(), tidied(instance).casefold())
        guesses = ((scope, name) for scope in (problem, "") for name in names)
        key = next((self._keys[guess] for guess in guesses if guess in self._keys), None)
        self._asked[instance] = self._asked.get(instance, False) or key is not None
        if key is None:
            return None
        self._matched.add(key)
        return self.stated[key]

    def review(self, typed: Sequence[str], left_out: Sequence[str]) -> list[str]:
        """Notes on the names that matched nothing. One that was typed is an error."""
        for name in typed:
            key = ("", name)
            if key in self.stated and key not in self._matched and name not in left_out:
                raise InputError(f"optima: {InputError.unknown('instance', name, self._asked)}")
        unstated = [name for name, found in self._asked.items() if not found]
        spare = [key[1] for key in self.stated if key not in self._matched]
        if not (unstated and spare):
            return []
        return [
            f"{self.source} gives no optimum for {some_of(unstated)}, and names "
            f"{some_of(spare)}, which the grid lacks."
        ]


def read_optima(setting: Tree | str | None) -> Optima:
    if isinstance(setting, str):
        return Optima(read_optima_csv(Path(setting).expanduser()), setting)
    given = {name: value for name, value in (setting or {}).items() if value is not None}
    return Optima({("", name): values.number(f"optima.{name}", given[name]) for name in given})


def _spellings(name: str) -> list[str]:
    spellings = [name.casefold(), re.split(r"[/\\]", name.casefold())[-1]]
    while (shorter := _LAST_EXTENSION.sub("", spellings[-1])) != spellings[-1]:
        spellings.append(shorter)
    return spellings


def read_optima_csv(path: Path) -> dict[tuple[str, str], float]:
    """The optima by problem (empty without such a column) and instance."""
    source = Source(path)
    if source.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError.at(
            path, None, "this is a workbook of another kind. Save it as .xlsx or CSV."
        )
    headings, rows, delimiter = _under_headings(source)
    columns = [_column(headings, each) for each in (_NAME_HEADINGS, _VALUE_HEADINGS, ("problem",))]
    optima: dict[tuple[str, str], float] = {}
    for line, cells in rows:
        if any(cells[len(headings) :]):
            raise InputError.at(
                path, line, "more cells than columns. Write numbers without commas, as in 8706.1."
            )
        name, written, problem = ("" if i is None or i >= len(cells) else cells[i] for i in columns)
        is_total = line == rows[-1].line and {_heading(cells[0]), _heading(name)} & _TOTALS
        if is_total or written.casefold() in _UNKNOWN or _heading(written) in _VALUE_HEADINGS:
            continue
        if not name:
            raise InputError.at(path, line, f"the optimum {written} has no instance name.")
        value = _number(path, line, written, delimiter)
        if optima.setdefault((problem.casefold(), name), value) != value:
            raise InputError.at(path, line, f"{name} has another optimum above. Keep one.")
    if not optima:
        raise InputError.at(path, None, f"holds no optimum. {_LAYOUT}")
    return optima


def _under_headings(source: Source) -> tuple[list[str], list[Row], str]:
    """The headings, the rows, and the delimiter, which headings tell better than ragged rows."""
    text = source.in_utf8().text.decode(errors="replace")
    splits = {
        mark: [row for row in rows_of(text, mark, False) if not re.match("#|sep=", row.cells[0])]
        for mark in ",;\t|"
    }
    for mark, rows in splits.items():
        for index, row in enumerate(rows):  # A title may stand above the headings.
            headings = [_heading(cell) for cell in row.cells]
            if None not in (_column(headings, _NAME_HEADINGS), _column(headings, _VALUE_HEADINGS)):
                return headings, rows[index + 1 :], mark
    # Commas come last, since they may be decimal ones.
    for mark, rows in reversed(splits.items()):
        if rows and all(len(cells) > 1 and not any(cells[2:]) for _, cells in rows):
            has_headings = not re.search(r"\d", rows[0].cells[1])
            return ["instance", "optimum"], rows[has_headings:], mark
    raise source.error(None, f"cannot tell which columns to read. {_LAYOUT}")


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
    if re.fullmatch(r"[-+]?\d{1,19}", text):
        return int(text)  # A float would round it.
    # Units and accountants' brackets are doubtful in an optimum.
    is_bare = re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", text)
    if not is_bare or (value := number(text, proven_mark([text]) or ".")) is None:
        raise InputError.at(path, line, f"the optimum {written!r} is not a number.")
    return value
