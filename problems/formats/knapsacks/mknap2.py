"""OR-Library's `mknap2.txt`: prose, then named problems. Also one such problem on its own."""

import re

from problems.data.items import Items
from problems.formats.knapsacks.layouts import build, opening_widths, refuse_surplus, sizes
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import Decimals
from problems.formats.text.messages import decode
from problems.formats.text.source import Line, Source
from problems.instance import Instance

_TITLE = re.compile(rb"(?im)^[ \t]*+problem[ \t]+(\S+?)(?:\.dat)?[ \t\r]*+$\n?(?=\s*+(?:[+\d]|\Z))")
_STATED_COUNT = re.compile(rb"(?i)collection\s+of\s+(\d{1,9})\s")
_LONGEST_PROSE = 2**15


def recognise(source: Source) -> Match:
    title = _TITLE.search(source.text, 0, _LONGEST_PROSE)
    if title and b"+++" in source.text[:_LONGEST_PROSE]:
        return Match.CERTAIN
    first, second = opening_widths(source)
    starts_another_layout = first == 3 or (first, second) == (1, 3)
    return Match.POSSIBLE if title or (first and not starts_another_layout) else Match.NO


def read(source: Source) -> list[Instance]:
    titles = _titles(source)
    if not titles:
        return [_problem(source.name, Decimals.read(source), check_lines=not source.forced)]
    stated = _STATED_COUNT.search(source.text, 0, titles[0].start)
    ends = [*(title.start for title in titles[1:]), None]
    instances = [
        _problem(title.text, Decimals.read(source, title, end), check_lines=False)
        for title, end in zip(titles, ends, strict=True)
    ]
    if stated and int(stated[1]) > len(titles):
        line = source.line_at(stated.start())
        raise source.miscount(line, "problems", int(stated[1]), len(titles))
    return instances


def _titles(source: Source) -> list[Line]:
    titles, number, position = [], 1, 0
    for found in _TITLE.finditer(source.text):
        number += source.text.count(b"\n", position, found.start())
        position = found.start()
        titles.append(Line(number, decode(found[1]), *found.span()))
    return titles


def _problem(name: str, numbers: Decimals, check_lines: bool) -> Instance:
    """`KNAPSACKS ITEMS`, profits, capacities, weights and the optimum."""
    n, m, length = sizes(numbers, items_first=False)
    refuse_surplus(numbers[length:])
    # The sizes the other way round give the same length, but other borders.
    for border in (2 + n, 2 + n + m) if check_lines and numbers.lines[1] < numbers.lines[2] else ():
        if numbers.lines[border - 1] == numbers.lines[border]:
            raise numbers.source.error(
                int(numbers.lines[border]),
                f"{n} profits and then {m} capacities should each end a line. If the file does "
                "start with KNAPSACKS ITEMS, profits and capacities, give format=mknap2.",
            )
    profits, capacities = numbers[2 : 2 + n], numbers[2 + n : 2 + n + m]
    return build(name, profits, numbers[2 + n + m : -1], capacities, numbers[-1:])


READER = Reader("mknap2", Items, (".dat",), recognise, read)
