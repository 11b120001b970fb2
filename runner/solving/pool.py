"""The best few answers so far."""

from bisect import bisect
from typing import TypeVar

_T = TypeVar("_T")
Rank = tuple[bool, float]
"""As a `Verdict` has it: whether the subset is infeasible, and then its U."""


class Pool(list[_T]):
    """A list of limited length, in the order of rank. Of equals, the earlier comes first."""

    def __init__(self, most: int) -> None:
        self._most = most
        self.ranks: list[Rank] = []

    def admits(self, rank: Rank) -> bool:
        return len(self) < self._most or rank < self.ranks[-1]

    def offer(self, rank: Rank, entry: _T) -> int:
        """Put the entry in its place, which is returned and may be past the end."""
        place = bisect(self.ranks, rank)
        self.ranks.insert(place, rank)
        self.insert(place, entry)
        del self.ranks[self._most :], self[self._most :]
        return place

    def feasible(self) -> list[_T]:
        return self[: bisect(self.ranks, False, key=lambda rank: rank[0])]
