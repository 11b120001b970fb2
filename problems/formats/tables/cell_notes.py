"""What a user should hear about a table that could have been meant otherwise."""

from collections.abc import Iterator, Sequence

from problems.data.table import Column
from problems.formats.text.messages import quote

_NAMES_SHOWN = 5


def text_notes(columns: Sequence[Column]) -> Iterator[str]:
    # The last column is most often the label, where text is no surprise.
    if texts := [str(column.name) for column in columns[:-1] if column.categories is not None]:
        shown = ", ".join(texts[:_NAMES_SHOWN]) + ", ..." * (len(texts) > _NAMES_SHOWN)
        yield f"These columns hold text, and are read as categories: {shown}."
    for column in columns:
        spellings: dict[str, str] = {}
        for category in column.categories or ():
            other = spellings.setdefault(category.casefold().rstrip("."), category)
            if other != category:
                pair = f"{quote(other)} and {quote(category)}"
                yield f"In column {column.name!r}, {pair} count as different values."
                break
