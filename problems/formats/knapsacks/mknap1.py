"""OR-Library's `mknap1.txt` and `mknapcb*.txt`: a count, then that many problems."""

from problems.data.items import Items
from problems.data.limits import MOST_ELEMENTS
from problems.formats.knapsacks.layouts import opening_widths, refuse_surplus, take_problem
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import Decimals
from problems.formats.text.source import Source
from problems.instance import Instance


def recognise(source: Source) -> Match:
    return Match.NO if opening_widths(source)[0] in (0, 2, 3) else Match.POSSIBLE


def read(source: Source) -> list[Instance]:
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
        instance, rest = take_problem(name, rest)
        instances.append(instance)
    refuse_surplus(rest)
    return instances


READER = Reader("mknap1", Items, (), recognise, read)
