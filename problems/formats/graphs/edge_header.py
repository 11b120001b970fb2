"""Telling the header row of an edge list from its first edge."""

import re

from problems.formats.text.decimals import NUMBER

Cells = dict[int, str]
"""A line's cells that are not empty, by column."""

_SOURCE = re.compile(r"(source|src|from|start|tail)(node|vertex)?(id)?")
_TARGET = re.compile(r"(target|tgt|dst|dest|destination|to|end|head)(node|vertex)?(id)?")
_NUMBERED = re.compile(r"([a-z]{2,}?)(?:1 \1[2]|a \1b)")


def is_header(first: Cells, second: Cells) -> bool:
    """Words above numbers, or titles such as `source,target` and `gene1,gene2`."""
    if len(first) < 2 or any(NUMBER.fullmatch(cell) for cell in first.values()):
        return False
    if _column(_SOURCE, first) is not None and _column(_TARGET, first) is not None:
        return True
    if set(list(first.values())[:2]) & set(second.values()):
        return False
    numeric = [bool(NUMBER.fullmatch(second.get(column, ""))) for column in first]
    numbered = _NUMBERED.fullmatch(" ".join(list(_plain(first).values())[:2]))
    if numbered and not any(cell.startswith(numbered[1]) for cell in _plain(second).values()):
        return True
    return all(numeric[:2]) or any(numeric[2:])


def id_columns(header: Cells) -> tuple[int, int]:
    source, target = _column(_SOURCE, header), _column(_TARGET, header)
    if source is None or target is None:
        source, target, *_ = header  # The index column that pandas writes has no title.
    return min(source, target), max(source, target)


def _plain(cells: Cells) -> Cells:
    return {column: re.sub(r"[\W_]", "", cell.lower()) for column, cell in cells.items()}


def _column(title: re.Pattern[str], cells: Cells) -> int | None:
    return next((column for column, cell in _plain(cells).items() if title.fullmatch(cell)), None)
