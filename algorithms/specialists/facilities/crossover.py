"""Partition crossover: of two sets of open sites, the better one in each independent region."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Scalars, compiled
from algorithms.operators.subsets import copy_subset
from problems.kernels.nearest_sites import NearestSites
from problems.kernels.words import item_at
from problems.problem import Subset

_NONE = -1


@compiled
class Parent(NamedTuple):
    """A set of open sites, with each client's nearest, to cross with later ones.

    A region is a group of sites that only one parent has, joined by the clients that they share.
    Whichever parent each region follows, a client still has its site from one of them.
    """

    is_open: Subset
    sites: NDArray[np.uint32]
    costs: NDArray[Any]
    links: NDArray[np.int64]
    """A union-find forest, whose roots stand for the regions."""
    changes: NDArray[Any]
    shifts: NDArray[np.int64]
    """What following the worse parent in a region adds to U, and to the size."""
    is_taken: Subset
    state: Scalars

    def keep(self, nearest: NearestSites, is_open: Subset) -> None:
        self.state.utility = nearest.total()
        copy_subset(is_open, self.is_open)
        for client in range(len(self.sites)):
            self.sites[client], self.costs[client] = (
                nearest.sites[0, client],
                nearest.costs[0, client],
            )

    def cross(
        self, nearest: NearestSites, is_open: Subset, sizes: tuple[int, int], child: Subset
    ) -> bool:
        """Make a child of an allowed size. Returns whether it is better than both parents."""
        is_ahead = nearest.total() <= self.state.utility
        self._weigh_regions(nearest, is_open, 2 * is_ahead - 1)
        better = is_open if is_ahead else self.is_open
        size = 0
        for site in range(len(better)):
            size += better[site]
        has_gained = self._take_regions(sizes[0] - size, sizes[1] - size)
        for site in range(len(child)):
            child[site] = better[site] != self.is_taken[self._root(site)]
        return has_gained

    def _weigh_regions(self, nearest: NearestSites, is_open: Subset, sign: int) -> None:
        n = len(is_open)
        for site in range(n):
            self.links[site], self.is_taken[site] = site, False
            self.shifts[site] = sign * (np.int64(self.is_open[site]) - np.int64(is_open[site]))
            self.changes[site] = self.shifts[site] * nearest.opening[site]
        for client in range(len(self.sites)):
            own, other = item_at(self.sites, client), item_at(nearest.sites[0], client)
            own_differs = own < n and not is_open[own]
            other_differs = other < n and not self.is_open[other]
            if own_differs or other_differs:
                site = own if own_differs else other
                root = self._root(site)
                self.changes[root] += sign * (self.costs[client] - nearest.costs[0, client])
                joined = self._root(other) if other_differs else root
                if joined != root:
                    self.links[joined] = root
                    self.changes[root] += self.changes[joined]
                    self.shifts[root] += self.shifts[joined]
                    self.changes[joined] = self.shifts[joined] = 0

    def _take_regions(self, least: int, most: int) -> bool:
        """Take those that gain and keep the shift within bounds, and then pairs that cancel out."""
        shift, has_gained = 0, False
        for root in range(len(self.links)):
            if self.changes[root] < 0 and least <= shift + self.shifts[root] <= most:
                self.is_taken[root] = has_gained = True
                shift += self.shifts[root]
        while True:
            growing, shrinking = self._cheapest(1), self._cheapest(-1)
            if (
                min(growing, shrinking) == _NONE
                or self.changes[growing] >= -self.changes[shrinking]
            ):
                return has_gained
            self.is_taken[growing] = self.is_taken[shrinking] = has_gained = True

    def _cheapest(self, shift: int) -> int:
        cheapest = _NONE
        for root in range(len(self.links)):
            is_left = self.shifts[root] == shift and not self.is_taken[root]
            if is_left and (cheapest == _NONE or self.changes[root] < self.changes[cheapest]):
                cheapest = root
        return cheapest

    def _root(self, site: int) -> int:
        while self.links[site] != site:
            self.links[site] = self.links[self.links[site]]
            site = self.links[site]
        return site


def new_parent(nearest: NearestSites) -> Parent:
    n, clients, kind = len(nearest.opening), len(nearest.ceilings), nearest.costs.dtype
    return Parent(
        np.zeros(n, np.bool_),
        np.zeros(clients, np.uint32),
        np.zeros(clients, kind),
        np.zeros(n, np.int64),
        np.zeros(n, kind),
        np.zeros(n, np.int64),
        np.zeros(n, np.bool_),
        Scalars(utility=kind.type(0).item()),
    )
