"""For each site, the clients that it may matter to, so that a move need not look at all."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Scalars, compiled
from problems.kernels.nearest_sites import NearestSites
from problems.kernels.words import INDEX

_UNLISTED = -1


@compiled
class Catchments(NamedTuple):
    """A site's catchment has the clients whose cost from it is within their reach.

    It is listed when first needed, and kept while there is room. A client is remote if its second
    nearest site is beyond its reach, and then counts as part of every catchment.
    """

    rows: Any
    reach: NDArray[Any]
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    clients: NDArray[np.uint32]
    costs: NDArray[Any]
    """The lists, end to end."""
    remote: NDArray[np.uint32]
    remote_places: NDArray[np.int64]
    state: Scalars

    def reset(self, reach: NDArray[Any]) -> None:
        self.state.used = self.state.remote_count = 0
        for site in range(len(self.starts)):
            self.starts[site] = _UNLISTED
        for client in range(len(reach)):
            self.reach[client] = reach[client]
            self.remote_places[client] = _UNLISTED

    def span(self, site: int) -> tuple[int, int]:
        """Where the site's list lies. That of a site without room holds until the next call."""
        if self.starts[site] != _UNLISTED:
            return self.starts[site], self.ends[site]
        (row,) = self.rows.row(site)
        start = end = self.state.used
        for client in range(len(row)):
            if row[client] <= self.reach[client]:
                self.clients[end & INDEX], self.costs[end & INDEX] = client, row[client]
                end += 1
        if end + len(row) <= len(self.clients):
            self.starts[site], self.ends[site], self.state.used = start, end, end
        return start, end

    def gather(self, site: int, limits: Any, clients: Any, costs: Any) -> tuple[int, int]:
        """Put into `clients` and `costs` the part of the catchment that costs at most `limits`.

        Returns how many those are, and how many were looked at.
        """
        start, end = self.span(site)
        count = 0
        for entry in range(start, end):  # No branch, as it could not be predicted.
            client, cost = self.clients[entry & INDEX], self.costs[entry & INDEX]
            clients[count & INDEX], costs[count & INDEX] = client, cost
            count += cost <= limits[client]
        for place in range(self.state.remote_count):
            client = self.remote[place]
            cost = self.rows.at(site, client)
            clients[count & INDEX], costs[count & INDEX] = client, cost
            count += (cost <= limits[client]) & (cost > self.reach[client])
        return count, end - start

    def set_remote(self, client: int, is_remote: bool) -> None:
        place = self.remote_places[client]
        if is_remote and place == _UNLISTED:
            self.remote[self.state.remote_count] = client
            self.remote_places[client] = self.state.remote_count
            self.state.remote_count += 1
        elif not is_remote and place != _UNLISTED:
            self.state.remote_count -= 1
            last = self.remote[self.state.remote_count]
            self.remote[place], self.remote_places[last] = last, place
            self.remote_places[client] = _UNLISTED


def new_catchments(nearest: NearestSites, entries: int) -> Catchments:
    n, clients, kind = len(nearest.opening), len(nearest.ceilings), nearest.costs.dtype
    room = min(n * clients, entries) + clients
    return Catchments(
        nearest.rows,
        np.zeros(clients, kind),
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
        np.zeros(room, np.uint32),
        np.zeros(room, kind),
        np.zeros(clients, np.uint32),
        np.zeros(clients, np.int64),
        Scalars(used=0, remote_count=0),
    )
