"""A table of text, and what the tables of instances have in common."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

MOST_ROWS = 300


class Entry(NamedTuple):
    text: str
    style: str = ""
    """One of best, faint, better, worse and differs. In a row's first, also heading or total."""


Group = tuple[str, list[str]]
"""A label, and the headings of the columns under it."""


@dataclass(frozen=True)
class Table:
    caption: str
    keys: list[str]
    """The headings of the first columns, which name a row."""
    groups: list[Group]
    rows: list[list[Entry]]
    shared_groups: int = 0
    """How many of the first groups describe a row, and belong in every part of a split table."""

    @property
    def has_group_labels(self) -> bool:
        return any(label for label, _ in self.groups)

    def narrowed(self, most_columns: int) -> Iterator["Table"]:
        """The table cut between groups. Each part repeats the keys and the shared groups."""
        edges = list(accumulate((len(h) for _, h in self.groups), initial=len(self.keys)))
        first, shared = self.shared_groups, edges[self.shared_groups]
        for last in range(first, len(edges)):
            is_end = last == len(self.groups)
            if is_end or (last > first and edges[last + 1] - edges[first] > most_columns):
                rows = [row[:shared] + row[edges[first] : edges[last]] for row in self.rows]
                groups = self.groups[: self.shared_groups] + self.groups[first:last]
                yield replace(self, groups=groups, rows=rows)
                first = last


def plain(*texts: object) -> list[Entry]:
    return [Entry(str(text)) for text in texts]


def verdict_entry(verdict: str) -> Entry:
    return Entry(verdict, "faint" if verdict == "undecided" else verdict)


def blank(columns: int) -> list[Entry]:
    return [Entry("")] * columns


def cut_short(rows: Sequence[object]) -> str:
    """The end of the caption of a table that shows only the first `MOST_ROWS`."""
    if len(rows) <= MOST_ROWS:
        return ""
    return f" The first {MOST_ROWS} of {len(rows):,}: the CSV files have all."
