"""Picks cells by name or setting, for a report's filters and for `drop`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from typing import Any

from problems.errors import InputError
from runner.analysis.labels import flattened, setting_text, shorten_hashes
from runner.analysis.sample import CellKey

Selection = Mapping[str, Sequence[str]]
"""By key, the values that match. A key is a column of a cell, `revision`, or a parameter."""
_LABEL = re.compile(r"(.+?) \(([\w.]+=.*)\)")


def is_selected(cell: CellKey, selection: Selection) -> bool:
    """Whether, for each key, the cell has one of the values."""
    return all(any(matches(cell, key, v) for v in values) for key, values in selection.items())


def matches(cell: CellKey, key: str, wanted: str) -> bool:
    """Text may hold * and ?. An algorithm may be named by its label, as in `ts (tenure=3)`."""
    if key == "algorithm" and wanted != cell.algorithm and (label := _LABEL.fullmatch(wanted)):
        settings = (part.split("=", 1) for part in re.split(r", (?=[\w.]+=)", label[2]))
        return label[1] == cell.algorithm and all(matches(cell, *each) for each in settings)
    known = vars(cell) if key in vars(cell) else settings_of(cell)
    if key not in known:
        return False
    value = known[key]
    text = setting_text(value)
    if isinstance(value, int | float) and re.fullmatch(r"-?[\d.]*\d(e[-+]?\d+)?", wanted):
        return wanted.count(".") < 2 and value == float(wanted)
    return wanted in (text, shorten_hashes(text)) or fnmatchcase(text, wanted.replace("[", "[[]"))


def settings_of(cell: CellKey) -> dict[str, Any]:
    parameters = flattened(cell.constraints or "{}") | flattened(cell.problem_params)
    parameters |= flattened(cell.params)
    return parameters | {"revision": cell.algorithm_revision} | vars(cell)


def check_selection(cells: Sequence[CellKey], pairs: Iterable[tuple[str, str]]) -> None:
    """Refuse a key or a value that no cell has, since that is a slip."""
    for key, wanted in pairs:
        if not any(matches(cell, key, wanted) for cell in cells):
            settings = list(map(settings_of, cells))
            if known := {setting_text(each[key]) for each in settings if key in each}:
                raise InputError.unknown(key, wanted, known)
            raise InputError.unknown("key", key, {name for each in settings for name in each})


def pairs_in(selection: Selection) -> list[tuple[str, str]]:
    return [(key, value) for key, values in selection.items() for value in values]
