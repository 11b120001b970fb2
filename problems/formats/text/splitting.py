"""Finding the fields in some whole lines of text."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from problems.formats.text.fields import Fields, Integers, Mask


def split(path: Path, block: bytes, first_line: int, delimiter: str | None) -> Fields:
    """See `Source.blocks` for the delimiter."""
    text = np.frombuffer(b"\n" + block + b"\n", np.uint8)
    has_cells = delimiter not in (None, " ")
    has_quotes = delimiter is not None and b'"' in block
    is_gap = (text == ord(" ")) | (text - np.uint8(ord("\t")) <= ord("\r") - ord("\t"))
    if delimiter and has_cells:
        is_gap |= text == ord(delimiter)
    if has_quotes:
        is_gap &= ~_quoted(text)
    # A word, perhaps an empty one, lies between each gap and the next.
    gaps = np.flatnonzero(is_gap)
    starts, ends, before = gaps[:-1] + 1, gaps[1:], text.take(gaps[:-1])
    filled, opens_line = ends > starts, before == ord("\n")
    if delimiter and has_cells:
        places = (before == ord(delimiter)).cumsum()
    else:
        places = np.arange(len(starts)) if filled[:-1].all() else filled.cumsum() - filled
    lines, columns = _lines_and_columns(opens_line, places, first_line)
    fields = Fields(path, text, starts, ends, lines, columns)[filled]
    fields = _join_cells(fields) if has_cells else fields
    return _unquote(fields) if has_quotes else fields


def _lines_and_columns(opens_line: Mask, places: Integers, first: int) -> tuple[Integers, Integers]:
    openers = np.flatnonzero(opens_line)
    lines = opens_line.astype(np.int64)
    lines[0] = 0
    lines.cumsum(out=lines)
    places -= places.take(openers).take(lines)
    lines += first
    return lines, places


def _quoted(text: NDArray[np.uint8]) -> Mask:
    """Which bytes are inside double quotes. An open quote ends with its line."""
    quotes = np.cumsum(text == ord('"'), dtype=np.int32)
    return (quotes - np.maximum.accumulate(quotes * (text == ord("\n")))) & 1 == 1


def _join_cells(words: Fields) -> Fields:
    """Make one field of the words that share a cell."""
    opens = np.ones(len(words), np.bool_)
    opens[1:] = (words.lines[1:] != words.lines[:-1]) | (words.columns[1:] != words.columns[:-1])
    return words if opens.all() else replace(words[opens], ends=words.ends[np.roll(opens, -1)])


def _unquote(fields: Fields) -> Fields:
    quoted = fields.starting_with('"') & (fields.text[fields.ends - 1] == ord('"'))
    bare = replace(fields, starts=fields.starts + quoted, ends=fields.ends - quoted)
    return bare[bare.ends > bare.starts]
