"""The columns of a table that `columns=` keeps."""

from collections.abc import Sequence

from problems.data.table import Table
from problems.data.titles import place_of
from problems.formats.text.source import Source


def chosen_places(source: Source, names: Sequence[int | str]) -> Sequence[int]:
    if not source.options.columns:
        return range(len(names))
    titles = list(map(str, names))
    with source.locating_errors(as_doubt=True):
        return list(dict.fromkeys(place_of(name, titles) for name in source.options.columns))


def chosen(source: Source, table: Table) -> Table:
    with source.locating_errors(as_doubt=True):
        return table.only(source.options.columns)
