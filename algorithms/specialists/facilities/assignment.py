"""The open sites with their clients, and what opening, closing or swapping a site would change."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Scalars, compiled
from algorithms.specialists.facilities.catchments import Catchments, new_catchments
from problems.data.facilities import Facilities
from problems.kernels.nearest_sites import NearestSites, new_nearest_sites
from problems.problem import Subset

_RANKS = 6
"""A client's reach is the cost of the last of this many nearest sites."""
_REMOTE_WORK = 4
"""A remote client takes about as long as this many entries of a list."""
_SLACK = 16
"""Entries of a list count as waste beyond this many for each client that matters."""


@compiled
class Assignment(NamedTuple):
    """Whitaker's evaluation of swaps: one pass over a site's clients prices all of its swaps."""

    nearest: NearestSites
    catchments: Catchments
    is_open: Subset
    losses: NDArray[Any]
    """By how much U would rise if each open site closed."""
    refunds: NDArray[Any]
    """The part of each loss that the site under evaluation would make good. Otherwise zero."""
    clients: NDArray[np.uint32]
    costs: NDArray[Any]
    """What `Catchments.gather` last found."""
    state: Scalars

    def size(self) -> int:
        return self.nearest.state.size

    def reload(self) -> None:
        """Start afresh from `is_open`, with reaches that suit it."""
        self.nearest.load(self.is_open)
        self.catchments.reset(self.nearest.costs[-1])
        self.state.waste, self.state.loaded_size = 0, self.size()
        self.resum()

    def is_outgrown(self) -> bool:
        """Whether reaches that no longer suit have cost about as much as new lists would."""
        has_doubled = self.size() >= 2 * max(self.state.loaded_size, _RANKS)
        return has_doubled or self.state.waste > len(self.is_open) * len(self.nearest.ceilings)

    def resum(self) -> None:
        """Sum U and the losses afresh, which rids floats of their rounding errors."""
        nearest = self.nearest
        self.state.utility, self.state.idlest = nearest.total(), nearest.nobody()
        for site in range(len(self.is_open)):
            self.losses[site] = -nearest.opening[site]
        for client in range(len(nearest.ceilings)):
            margin = nearest.costs[1, client] - nearest.costs[0, client]
            self.losses[nearest.sites[0, client]] += margin

    def best_move(self, site: int, sizes: tuple[int, int]) -> tuple[float, int]:
        """What the site's best allowed move adds to U, and its partner, or else the site itself."""
        if self.is_open[site]:
            return float(self.losses[site]) if self.size() > sizes[0] else math.inf, site
        change, leaving, loss = self._price(site)
        if self.size() == 0 or (self.size() < sizes[1] and loss > 0):
            return float(change), site
        return float(change + loss), leaving

    def move(self, site: int, partner: int) -> None:
        for each in (site, partner):  # One call, as each would be compiled anew.
            self._flip(each)
            if partner == site:
                return

    def go_to(self, subset: Subset) -> None:
        for site in range(len(subset)):
            if subset[site] != self.is_open[site]:
                self._flip(site)
        self.resum()

    def _price(self, site: int) -> tuple[Any, int, Any]:
        """What opening the site adds to U, the best site to close then, and that one's loss."""
        nearest = self.nearest
        first, second, owners = nearest.costs[0], nearest.costs[1], nearest.sites[0]
        count, listed = self.catchments.gather(site, second, self.clients, self.costs)
        self.state.waste += _REMOTE_WORK * self.catchments.state.remote_count
        self.state.waste += listed - min(listed, _SLACK * count)
        change = nearest.opening[site]
        for place in range(count):
            client, cost = self.clients[place], self.costs[place]
            change += min(cost - first[client], 0)
            self.refunds[owners[client]] += second[client] - max(cost, first[client])
        leaving = self._idlest()
        least = self.losses[leaving]
        is_sparse = count < self.size()
        for place in range(count if is_sparse else self.size()):
            other = owners[self.clients[place]] if is_sparse else nearest.members[place]
            loss = self.losses[other] - self.refunds[other]
            self.refunds[other] = 0
            if loss < least and other != nearest.nobody():
                least, leaving = loss, other
        return change, leaving, least

    def _flip(self, site: int) -> None:
        nearest, opens = self.nearest, not self.is_open[site]
        self.is_open[site], self.state.idlest = opens, nearest.nobody()
        self.losses[site] = -nearest.opening[site] if opens else 0
        if opens:
            nearest.enrol(site)
            self.state.utility += nearest.opening[site]
        else:
            nearest.dismiss(site)
            self.state.utility -= nearest.opening[site]
        last = nearest.costs[-1]
        count, _ = self.catchments.gather(site, last, self.clients, self.costs)
        for place in range(count):
            client, cost = self.clients[place], self.costs[place]
            is_served = cost <= nearest.costs[1, client]
            if is_served:
                self._book(client, -1)
            if not opens:
                nearest.remove(client, site)
            elif cost < last[client]:
                nearest.insert(client, site, cost)
            if is_served:
                self._book(client, 1)
                self._keep_within_reach(client)

    def _book(self, client: int, sign: int) -> None:
        first, second = self.nearest.costs[0, client], self.nearest.costs[1, client]
        self.state.utility += sign * first
        self.losses[self.nearest.sites[0, client]] += sign * (second - first)

    def _keep_within_reach(self, client: int) -> None:
        """Unrank the sites whose closing the client would not hear of."""
        nearest, reach = self.nearest, self.catchments.reach[client]
        second = nearest.costs[1, client]
        self.catchments.set_remote(client, second > reach)
        rank, bound = len(nearest.costs) - 1, max(second, reach)
        while rank > 1 and nearest.costs[rank, client] > reach:
            nearest.costs[rank, client], nearest.sites[rank, client] = bound, nearest.nobody()
            rank -= 1

    def _idlest(self) -> int:
        """The open site with the least loss."""
        if self.state.idlest == self.nearest.nobody() and self.size():
            idlest = self.nearest.members[0]
            for place in range(self.size()):
                if self.losses[self.nearest.members[place]] < self.losses[idlest]:
                    idlest = self.nearest.members[place]
            self.state.idlest = idlest
        return self.state.idlest


def new_assignment(data: Facilities, entries: int) -> Assignment:
    nearest, kind = new_nearest_sites(data, _RANKS), data.opening.dtype
    return Assignment(
        nearest,
        new_catchments(nearest, entries),
        np.zeros(data.n, np.bool_),
        # The last place takes what is booked to nobody.
        np.zeros(data.n + 1, kind),
        np.zeros(data.n + 1, kind),
        np.zeros(data.client_count + 1, np.uint32),
        np.zeros(data.client_count + 1, kind),
        Scalars(utility=kind.type(0).item(), idlest=0, waste=0, loaded_size=0),
    )
