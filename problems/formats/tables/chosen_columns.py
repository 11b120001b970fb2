"""The columns of a table that `columns=` keeps."""

from collections.abc import Sequence

from problems.data.table import Table
from problems.data.titles import place_of
from problems.errors import InputError
from problems.formats.text.source import Source


def chosen_places(source: Source, names: Sequence[int | str]) -> Sequence[int]:
    if not source.options.columns:
        return range(len(names))
    titles = list(map(str, names))
    try:
        return list(dict.fromkeys(place_of(name, titles) for name in source.options.columns))
    except InputError as error:
        raise source.doubt(None, str(error)) from error


def chosen(source: Source, table: Table) -> Table:
    try:
        return table.only(source.options.columns)
    except InputError as error:
        raise source.doubt(None, str(error)) from error
