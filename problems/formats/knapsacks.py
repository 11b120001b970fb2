"""Knapsacks as bare numbers.

OR-Library has three layouts for several capacities. Those for one capacity have a line for each
item, with its profit before its weight.
"""

import re
from dataclasses import replace

import numpy as np

from problems.data.items import Items
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import COMMENTS, NUMBER, Decimals
from problems.formats.text.messages import decode
from problems.formats.text.source import Line, Source
from problems.instance import Instance

_TITLE = re.compile(rb"(?im)^[ \t]*+problem[ \t]+(\S+?)(?:\.dat)?[ \t\r]*+$\n?(?=\s*+(?:[+\d]|\Z))")
_STATED_COUNT = re.compile(rb"(?i)collection\s+of\s+(\d{1,9})\s")
_LONGEST_PROSE = 2**15
_PISINGER_HEAD = re.compile(
    rb"(?im)^[ \t]*+(\S++)\s++n[ \t]+(\d+)\s++(c[ \t]+\S++)\s++(z[ \t]+\S++)\s++time.*\n"
)
_RULER = re.compile(rb"(?m)^-----")


def _recognise_knapsack_dat(source: Source) -> Match:
    # A problem has as many numbers in the mknap2 layout, so only its lines tell the two apart.
    first, second = _opening_widths(source)
    starts_another_layout = (first == 2 and second != 1) or (first, second) == (1, 3)
    return Match.NO if first == 0 or starts_another_layout else Match.POSSIBLE


def _read_knapsack_dat(source: Source) -> list[Instance]:
    """One problem as in `mknap1.txt`, in a file of its own."""
    instance, rest = _mknap1_problem(source.name, Decimals.read(source))
    _refuse_surplus(rest)
    return [instance]


def _recognise_mknap1(source: Source) -> Match:
    return Match.NO if _opening_widths(source)[0] in (0, 2, 3) else Match.POSSIBLE


def _read_mknap1(source: Source) -> list[Instance]:
    """`mknap1.txt` and `mknapcb*.txt`: a count, then that many problems."""
    numbers = Decimals.read(source)
    if not len(numbers):
        raise source.error(source.last_line, "the file ends before the number of problems.")
    stated = numbers.count(0, "problems", MOST_ELEMENTS)
    instances: list[Instance] = []
    rest = numbers[1:]
    while len(instances) < stated:
        if not len(rest):
            raise source.miscount(int(numbers.lines[0]), "problems", stated, len(instances))
        name = source.name if stated == 1 else f"{source.name}:{len(instances) + 1}"
        instance, rest = _mknap1_problem(name, rest)
        instances.append(instance)
    _refuse_surplus(rest)
    return instances


def _recognise_mknap2(source: Source) -> Match:
    title = _TITLE.search(source.text, 0, _LONGEST_PROSE)
    if title and b"+++" in source.text[:_LONGEST_PROSE]:
        return Match.CERTAIN
    first, second = _opening_widths(source)
    starts_another_layout = first == 3 or (first, second) == (1, 3)
    return Match.POSSIBLE if title or (first and not starts_another_layout) else Match.NO


def _read_mknap2(source: Source) -> list[Instance]:
    """`mknap2.txt`: prose, then named problems. Also one such problem on its own."""
    sections = list(source.sections(_TITLE))
    if not sections:
        return [_mknap2_problem(source.name, Decimals.read(source), check_lines=not source.forced)]
    stated = _STATED_COUNT.search(source.text, 0, sections[0][0].start())
    instances = [
        _mknap2_problem(decode(title[1]), Decimals.read(source, header, end), check_lines=False)
        for title, header, end in sections
    ]
    if stated and int(stated[1]) > len(instances):
        line = source.line_at(stated.start())
        raise source.miscount(line, "problems", int(stated[1]), len(instances))
    return instances


def _mknap2_problem(name: str, numbers: Decimals, check_lines: bool) -> Instance:
    """`KNAPSACKS ITEMS`, profits, capacities, weights and the optimum."""
    n, m, length = _sizes(numbers, items_first=False)
    _refuse_surplus(numbers[length:])
    # The sizes the other way round give the same length, but other borders.
    for border in (2 + n, 2 + n + m) if check_lines and numbers.lines[1] < numbers.lines[2] else ():
        if numbers.lines[border - 1] == numbers.lines[border]:
            raise numbers.source.error(
                int(numbers.lines[border]),
                f"{n} profits and then {m} capacities should each end a line. If the file does "
                "start with KNAPSACKS ITEMS, profits and capacities, give format=mknap2.",
            )
    profits, capacities = numbers[2 : 2 + n], numbers[2 + n : 2 + n + m]
    return _instance(name, profits, numbers[2 + n + m : -1], capacities, numbers[-1:])


def _opening_widths(source: Source) -> list[int]:
    """How many numbers each of the first two lines starts with."""
    rows = (line.words for line in source.head(2, COMMENTS + "+"))
    widths = [next((i for i, w in enumerate(r) if not NUMBER.fullmatch(w)), len(r)) for r in rows]
    return [*widths, 0, 0][:2]


def _sizes(numbers: Decimals, items_first: bool) -> tuple[int, int, int]:
    """The items, knapsacks and numbers in all of the problem that the numbers start with."""
    source = numbers.source
    if len(numbers) < 2:
        line = int(numbers.lines[0]) if len(numbers) else source.last_line
        raise source.error(line, "a problem's sizes are missing: the file is cut short.")
    n = numbers.count(0 if items_first else 1, "items", MOST_ELEMENTS)
    m = numbers.count(1 if items_first else 0, "knapsacks", MOST_ENTRIES // n)
    length = 3 + n + m + n * m
    if len(numbers) < length:
        raise source.error(
            int(numbers.lines[0]),
            f"a problem of {n} items and {m} knapsacks takes {length:,} numbers, but there are "
            f"{len(numbers):,} up to line {numbers.lines[-1]}. The file is cut short, or the "
            "sizes need correcting."
            + " For one knapsack, write 'ITEMS CAPACITY' and then 'PROFIT WEIGHT' lines."
            * (m > 1),
        )
    return n, m, length


def _refuse_surplus(rest: Decimals) -> None:
    if len(rest):
        cause = f"the stated sizes leave {len(rest):,} numbers over from here on. Correct them."
        raise rest.source.error(int(rest.lines[0]), cause)


def _mknap1_problem(name: str, numbers: Decimals) -> tuple[Instance, Decimals]:
    """`ITEMS KNAPSACKS OPTIMUM`, profits, weights and capacities; and the numbers after them."""
    n, m, length = _sizes(numbers, items_first=True)
    profits, weights = numbers[3 : 3 + n], numbers[3 + n : length - m]
    instance = _instance(name, profits, weights, numbers[length - m : length], numbers[2:3])
    return instance, numbers[length:]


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
    instance = _instance(source.name, profits, weights, numbers[1:2], numbers[:0])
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
    instance = _instance(source.name, rows[1::3], rows[2::3], numbers[-1:], numbers[:0])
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
        instances.append(_instance(name, rows[1::4], rows[2::4], capacity, optimum))
    return instances


def _recognise_pairs(source: Source) -> Match:
    return _opens_with(source, [2, 2], [1, 1, 2])


def _recognise_jooken(source: Source) -> Match:
    return _opens_with(source, [1, 3, 3], [1, 3, 1])


def _instance(
    name: str, profits: Decimals, weights: Decimals, capacities: Decimals, optimum: Decimals
) -> Instance:
    """Scale a knapsack's numbers to whole ones. An optimum that is 0 or empty is unknown."""
    profit_places, weight_places = int(profits.places.max()), int(weights.places.max())
    items = Items(
        profits.scaled(profit_places, "profits"),
        weights.scaled(weight_places, "weights").reshape(len(capacities), len(profits)),
        capacities.scaled(weight_places, "capacities"),
        10**profit_places,
    )
    stated = optimum.value(0) if len(optimum) else 0
    total = int(np.sum(items.profits)) / items.profit_scale
    if stated > total:
        cause = f"the optimum {stated} exceeds all profits together. Correct it, or write 0."
        raise optimum.source.error(int(optimum.lines[0]), cause)
    return Instance(name, items, optimum=stated or None)


KNAPSACK_DAT = Reader("knapsack_dat", Items, (".dat",), _recognise_knapsack_dat, _read_knapsack_dat)
MKNAP1 = Reader("mknap1", Items, (), _recognise_mknap1, _read_mknap1)
MKNAP2 = Reader("mknap2", Items, (".dat",), _recognise_mknap2, _read_mknap2)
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
