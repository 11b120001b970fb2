"""OR-Library's `scp*` files: the sizes, all costs, then for each row a count and its columns."""

from problems.data.set_system import SetSystem
from problems.formats.reader import Reader
from problems.formats.sets.set_lists import SetLists, recognise
from problems.formats.text.source import Source
from problems.instance import Instance


def read(source: Source) -> list[Instance]:
    lists = SetLists.read(source)
    heads = lists.heads(2 + lists.columns, lists.rows, "rows", gap=0)
    rows, columns = lists.members(heads, "column", lists.columns)
    return [lists.instance(lists.numbers.digits[2 : 2 + lists.columns], rows, columns)]


READER = Reader("scp", SetSystem, (".scp",), recognise, read)
