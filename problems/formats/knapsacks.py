"""OR-Library's three layouts of a multidimensional knapsack."""

import re

import numpy as np

from problems.data.items import Items
from problems.data.limits import MOST_ELEMENTS, MOST_ENTRIES
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import COMMENTS, NUMBER, Decimals
from problems.formats.text.messages import decode
from problems.formats.text.source import Source
from problems.instance import Instance

_TITLE = re.compile(rb"(?im)^[ \t]*+problem[ \t]+(\S+?)(?:\.dat)?[ \t\r]*+$\n?(?=\s*+(?:[+\d]|\Z))")
_STATED_COUNT = re.compile(rb"(?i)collection\s+of\s+(\d{1,9})\s")
_LONGEST_PROSE = 2**15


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
    return knapsack_instance(name, profits, numbers[2 + n + m : -1], capacities, numbers[-1:])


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
    instance = knapsack_instance(name, profits, weights, numbers[length - m : length], numbers[2:3])
    return instance, numbers[length:]


def knapsack_instance(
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
