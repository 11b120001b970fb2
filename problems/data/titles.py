"""What the titles of columns say about them, and how a user names one."""

import re
from collections.abc import Sequence

from problems.errors import InputError

TOTAL = re.compile(r"(?i)((grand )?totals?|sum|summe|gesamt):?")
SAVED_INDEX = re.compile(r"Unnamed: \d+(\.\d+)*|level_0|\.\.\.1|__index_level_\d+__")
"""What pandas and R call row names that were saved and read again."""
_ID = re.compile(
    r"(?i:#|[es]?u?id|uuid|index|idx|key|no\.?|nr\.?|row(.?(id|no|num|number|names?))?|edge(.?(id|no))?"
    r"|(sample|patient|subject|case|record|customer|user).?(id|no|number)|.*[ _.-]id|id[ _.-].*)"
    r"|.*[a-z](Id|ID)"
)


def is_id_title(title: str) -> bool:
    return bool(_ID.fullmatch(title) or SAVED_INDEX.fullmatch(title))


def plain(title: str) -> str:
    """The title in lower case, without a unit in brackets, and with only letters and digits."""
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", title.lower())


def titled(kind: re.Pattern[str], titles: Sequence[str]) -> list[int]:
    """The places of the columns whose plain titles are of this kind."""
    return [place for place, title in enumerate(titles) if kind.fullmatch(plain(title))]


def place_of(wanted: str, titles: Sequence[str]) -> int:
    """A column's index, found by title, or else by title in any case, or else by number from 1."""
    for spell in (str, str.casefold):
        if spell(wanted) in (spelled := list(map(spell, titles))):
            return spelled.index(spell(wanted))
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(titles):
        return int(wanted) - 1
    unknown = InputError.unknown("column", wanted, filter(None, titles))
    raise InputError(f"{unknown} Columns also go by their numbers, 1 to {len(titles)}.")


def columns_option(places: Sequence[int], titles: Sequence[str]) -> str:
    """The `columns=` option that a user would type to pick these columns."""
    chosen = [titles[place] for place in places]
    if all(re.fullmatch(r"[^\W\d]\w*", title) and titles.count(title) == 1 for title in chosen):
        return f"'columns=[{','.join(chosen)}]'"
    # A title that is a number wins over a column's number.
    words = (titles[p] if str(p + 1) in titles else str(p + 1) for p in places)
    return f"'columns=[{','.join(words)}]'"


def shown(places: Sequence[int], titles: Sequence[str]) -> str:
    """The columns for a message: by title, or by number where they have none."""
    names = [repr(titles[place][:40]) if titles[place] else str(place + 1) for place in places]
    return abridged(names, most=6)


def abridged(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + ", ..." * (len(names) > most)
