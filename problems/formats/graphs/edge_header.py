"""Finding an edge list's header: a row of titles, or a comment that names the columns."""

import re
from itertools import dropwhile

from problems.data.edge_columns import (
    Sample,
    are_id_and_twins,
    are_twins,
    is_value_title,
    titled_ends,
)
from problems.data.titles import is_id_title, plain
from problems.formats.text.decimals import NUMBER
from problems.formats.text.fields import Cells
from problems.formats.text.messages import quote
from problems.formats.text.source import Line, Source

_MOST_LINES_ABOVE_HEADER = 4
_COMMENT_BYTES_SEARCHED = 2**12
_NUMBERED = re.compile(r"([a-z]{2,}?|v)(?:1 \1[2]|a \1b)")


def header_height(source: Source, lines: list[Line], delimiter: str, rows: list[Cells]) -> int:
    """How many rows precede the edges: a header row, and any captions above it."""
    height = _height(rows, source.options.header)
    if height and source.options.header and _height(rows, None) == 0:
        # Where no row looks like titles but a comment does, that is the header which is meant.
        height *= not _is_titles(commented_titles(source, lines[0], delimiter, rows[0]))
    return height


def _height(rows: list[Cells], has_header: bool | None) -> int:
    if has_header is False:
        return 0
    for height, row in enumerate(rows[:_MOST_LINES_ABOVE_HEADER], 1):
        titles = list(rows[height].values()) if height < len(rows) else []
        is_caption = len(row) < len(titles) and not any(map(NUMBER.fullmatch, row.values()))
        if is_caption and (titled_ends(titles) or are_id_and_twins(titles)):
            continue  # Such as names for groups of columns.
        if (has_header and len(row) > 1) or _is_header(row, rows[height:]):
            return height
        if len(row) > 1 or any(map(NUMBER.fullmatch, row.values())):
            break
    return 0


def _is_header(first: Cells, below: list[Cells]) -> bool:
    """Words above numbers, titles such as `source,target` and `gene1,gene2`, or pandas' `0,1`."""
    titles, second = list(first.values()), below[0] if below else {}
    if len(titles) < 2:
        return False
    numbers = list(dropwhile(is_id_title, titles))
    if len(numbers) > 1 and numbers == list(map(str, range(len(numbers)))) and below:
        has_words = any(_are_words([row.get(place, "") for row in below]) for place in first)
        return min(first) > min(second) or numbers != titles or has_words
    if any(map(NUMBER.fullmatch, titles)):
        return False
    lead = min(second, default=0)
    has_index = lead < min(first) and "." not in second.get(lead, ".")  # pandas gives it no title.
    if titled_ends(titles) or are_id_and_twins(titles) or has_index:
        return True
    if set(titles[:2]) & set(second.values()):
        return False
    numeric = [bool(NUMBER.fullmatch(second.get(column, ""))) for column in first]
    numbered = _NUMBERED.fullmatch(" ".join(map(plain, titles[:2])))
    alike = numbered and re.compile(r"v\d" if numbered[1] == "v" else numbered[1])
    if alike and below and not any(alike.match(plain(c)) for row in below for c in row.values()):
        return True
    if len(below) > 2:
        for place in first:
            if all(NUMBER.fullmatch(row.get(place, "")) for row in below[:-1]):
                return True
    is_one_short = len(second) == len(titles) + 1 and second.get(0) == "1"  # R's row names.
    return (
        all(numeric[:2])
        or any(numeric[2:])
        or (numeric[0] and is_id_title(titles[0]))
        or is_one_short
    )


def _are_words(cells: list[str]) -> bool:
    return any(cells) and not any(map(NUMBER.fullmatch, cells))


def _is_titles(header: Cells) -> bool:
    titles = list(header.values())
    return bool(titled_ends(titles)) or any(map(is_value_title, titles))


def commented_titles(source: Source, first: Line, delimiter: str, row: Cells) -> Cells:
    """The titles in the last comment above the edges that has one for each column."""
    if source.options.header is False:
        return {}
    above = source.text[max(0, first.start - _COMMENT_BYTES_SEARCHED) : first.start]
    for comment in reversed(above.decode(errors="replace").splitlines()):
        text = re.sub(r"(?i)^\s*[#%]+\s*((columns|fields|format):)?", "", comment)
        for mark in (delimiter, ",", "\t", " "):
            titles = [title.strip(' "') for title in text.split(None if mark == " " else mark)]
            if len(titles) == max(row) + 1 > 1 and not any(map(NUMBER.fullmatch, titles)):
                is_telling = titled_ends(titles) or any(map(are_twins, titles, titles[1:]))
                if is_telling or mark == delimiter != " " or source.options.header:
                    return dict(enumerate(titles))
                if len(titles) > 2 and is_value_title(titles[0]) and not source.options.columns:
                    cause = (
                        f"{quote(comment)} may be titles or prose. Give header=true if it names "
                        "the columns, or header=false if the ends come first."
                    )
                    source.presume(first.number, cause, "It was taken for prose.")
                    return {}
    return {}


def aligned_titles(
    header: Cells, columns: list[list[str]], first: Line, delimiter: str
) -> list[str]:
    """A title for each column. R's row names have none, which leaves its header one short."""
    titles = [header.get(place, "") for place in range(len(columns))]
    if delimiter == " " and len(header) > len(columns):
        return [""] * len(columns)  # The titles have spaces in them.
    if len(columns) > 2 and list(header) == list(range(len(columns) - 1)) and all(columns[-1]):
        names, one, other = (Sample(0, "", cells) for cells in columns[:3])
        if names.is_distinct and (one.kind == other.kind or len(columns) > 3):
            has_id = len(columns) > 3 and is_id_title(titles[0])  # Beside an index, it is no path.
            is_counted = names.counts_rows and (has_id or not one.follows(names))
            is_quoted = re.match(r'"\d+"', first.text)
            is_apart = names.kind != one.kind or (one.overlap(other) and not names.overlap(one))
            if is_counted or is_quoted or (is_apart and one.kind == "words"):
                return ["", *titles[:-1]]
            is_rising = min(names.steps, default=0) > 0 and not one.follows(names)
            if one.kind == other.kind and (names.counts_rows or is_rising or is_apart):
                return ["row", *[""] * (len(columns) - 1)]  # Which leaves the choice to the user.
    return titles
