"""OR-Library's `spp*` and `rail*`: the sizes, then for each column a cost, a count and its rows."""

from problems.data.set_system import SetSystem
from problems.formats.reader import Reader
from problems.formats.sets.set_lists import SetLists, recognise
from problems.formats.text.source import Source
from problems.instance import Instance


def read(source: Source) -> list[Instance]:
    lists = SetLists.read(source)
    heads = lists.heads(2, lists.columns, "columns", gap=1)
    columns, rows = lists.members(heads, "row", lists.rows)
    return [lists.instance(lists.numbers.digits[heads - 1], rows, columns)]


READER = Reader("spp", SetSystem, (".spp",), recognise, read)
