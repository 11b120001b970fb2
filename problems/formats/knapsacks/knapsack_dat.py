"""One knapsack problem as in `mknap1.txt`, in a file of its own."""

from problems.data.items import Items
from problems.formats.knapsacks.layouts import opening_widths, refuse_surplus, take_problem
from problems.formats.reader import Match, Reader
from problems.formats.text.decimals import Decimals
from problems.formats.text.source import Source
from problems.instance import Instance


def recognise(source: Source) -> Match:
    # A problem has as many numbers in the mknap2 layout, so only its lines tell the two apart.
    first, second = opening_widths(source)
    starts_another_layout = (first == 2 and second != 1) or (first, second) == (1, 3)
    return Match.NO if first == 0 or starts_another_layout else Match.POSSIBLE


def read(source: Source) -> list[Instance]:
    instance, rest = take_problem(source.name, Decimals.read(source))
    refuse_surplus(rest)
    return [instance]


READER = Reader("knapsack_dat", Items, (".dat",), recognise, read)
