"""The 0-1 knapsack with one capacity: a line for each item, with its profit before its weight."""

import re
from dataclasses import replace

import numpy as np

from problems.data.items import Items
from problems.data.limits import MOST_ELEMENTS
from problems.formats.knapsacks import knapsack_instance
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import COMMENTS, NUMBER, Decimals
from problems.formats.text.messages import decode
from problems.formats.text.source import Line, Source
from problems.instance import Instance

_PISINGER_HEAD = re.compile(
    rb"(?im)^[ \t]*+(\S++)\s++n[ \t]+(\d+)\s++(c[ \t]+\S++)\s++(z[ \t]+\S++)\s++time.*\n"
)
_RULER = re.compile(rb"(?m)^-----")


def _opens_with(source: Source, *layouts: list[int]) -> Match:
    """Whether the first lines are numbers, as many in each as one of the layouts has."""
    rows = [line.words for line in source.blank_separated().head(3, COMMENTS)]
    widths = [len(row) if all(map(NUMBER.fullmatch, row)) else 0 for row in rows]
    fits = any(widths[: len(layout)] == layout for layout in layouts)
    return Match.POSSIBLE if fits else Match.NO


def _item_count(numbers: Decimals) -> int:
    if len(numbers) < 2:
        raise numbers.source.error(numbers.source.last_line, "the file ends before its items.")
    return numbers.count(0, "items", MOST_ELEMENTS)


def _check_rows(rows: Decimals, n: int, form: str, header_line: int) -> None:
    lines, widths = np.unique(rows.lines, return_counts=True)
    if (odd := lines[widths != len(form.split())]).size:
        raise rows.source.error(int(odd[0]), f"expected one item in the line, as '{form}'.")
    if len(lines) != n:
        raise rows.source.miscount(header_line, "items", n, len(lines))


def _read_pairs(source: Source) -> list[Instance]:
    """`N CAPACITY`, on one line or on two as in kplib, then the pairs, and perhaps a solution."""
    numbers = Decimals.read(source.blank_separated())
    n = _item_count(numbers)
    pairs, rest = numbers[2 : 2 + 2 * n], numbers[2 + 2 * n :]
    is_solution = len(rest) == n and rest.digits.max() <= 1 and rest.lines[0] == rest.lines[-1]
    _check_rows(pairs if is_solution else numbers[2:], n, "PROFIT WEIGHT", int(numbers.lines[0]))
    order = source.options.columns
    if order not in (None, ("1", "2"), ("2", "1")):
        raise source.doubt(None, "columns= takes [1,2] if profits come first, or else [2,1].")
    profits, weights = (pairs[int(column) - 1 :: 2] for column in order or "12")
    instance = knapsack_instance(source.name, profits, weights, numbers[1:2], numbers[:0])
    assumed = "Each line was read as a profit and then a weight. 'columns=[2,1]' swaps them."
    notes = [] if order else [assumed]
    if is_solution:
        notes.append(f"Line {rest.lines[0]} was taken for a solution, and ignored.")
    return [replace(instance, notes=tuple(notes))]


def _read_jooken(source: Source) -> list[Instance]:
    """`N`, then `ID PROFIT WEIGHT` lines, then the capacity."""
    numbers = Decimals.read(source.blank_separated())
    rows, n = numbers[1:-1], _item_count(numbers)
    if numbers.lines[-1] == numbers.lines[-2]:
        raise source.error(int(numbers.lines[-1]), "the capacity should follow, on its own line.")
    _check_rows(rows, n, "ID PROFIT WEIGHT", int(numbers.lines[0]))
    first = int(rows.digits[0])
    if (odd := np.flatnonzero(rows.digits[::3] != first + np.arange(n))).size:
        raise source.error(int(rows.lines[3 * odd[0]]), "the items' ids should count up by one.")
    instance = knapsack_instance(source.name, rows[1::3], rows[2::3], numbers[-1:], numbers[:0])
    return [replace(instance, labels=range(first, first + n))]


def _recognise_pisinger(source: Source) -> Match:
    return Match.CERTAIN if _PISINGER_HEAD.search(source.text, 0, 1024) else Match.NO


def _read_pisinger(source: Source) -> list[Instance]:
    """Problems of a name, `n`, `c`, `z` and `time` lines, `ID,PROFIT,WEIGHT,X` rows and a ruler."""
    sections = list(source.sections(_PISINGER_HEAD))
    if not sections:
        raise source.error(1, "expected a name, and then lines that start with n, c, z and time.")
    # Blanks in place of all that is no number keep the offsets and the line numbers.
    blanks = bytes.maketrans(b",;cCzZ", b" " * 6)
    bare = source.rewritten(_RULER.sub(b"     ", source.text).translate(blanks))

    def numbers(header: Line, start: int, end: int) -> Decimals:
        line = header.number + source.text.count(b"\n", header.start, start)
        return Decimals.read(bare, Line(line - 1, "", start, start), end)

    instances = []
    for head, header, end in sections:
        size, capacity, optimum = (numbers(header, *head.span(group)) for group in (2, 3, 4))
        rows = numbers(header, head.end(), end)
        if not len(capacity):
            raise source.error(int(size.lines[0]) + 1, "expected the capacity after 'c'.")
        n = size.count(0, "items", MOST_ELEMENTS)
        _check_rows(rows, n, "ID PROFIT WEIGHT X", int(size.lines[0]))
        name = decode(head[1]) if len(sections) > 1 else source.name
        instances.append(knapsack_instance(name, rows[1::4], rows[2::4], capacity, optimum))
    return instances


def _recognise_pairs(source: Source) -> Match:
    return _opens_with(source, [2, 2], [1, 1, 2])


def _recognise_jooken(source: Source) -> Match:
    return _opens_with(source, [1, 3, 3], [1, 3, 1])


PAIRS = Reader(
    "knapsack_pairs",
    Items,
    (".kp",),
    _recognise_pairs,
    _read_pairs,
    lookalike=True,
    options=("columns",),
)
JOOKEN = Reader("jooken", Items, (), _recognise_jooken, _read_jooken)
PISINGER = Reader("pisinger", Items, (), _recognise_pisinger, _read_pisinger)
READERS = (PAIRS, JOOKEN, PISINGER)
