"""Each client's nearest open sites, and the kernel of facility location that follows them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.data.facilities import Facilities, ServiceDistances
from problems.kernels.compiled import Scalars, compiled, read_only
from problems.kernels.distance_rows import MatrixRows, PointRows, point_rows
from problems.problem import Subset


@compiled
class DemandRows(NamedTuple):
    """Distances from a site, each times its client's demand."""

    distances: PointRows
    demands: NDArray[np.float64]

    def row(self, site: int) -> tuple[NDArray[np.float64]]:
        (row,) = self.distances.row(site)
        for client in range(len(row)):
            row[client] *= self.demands[client]
        return (row,)

    def at(self, site: int, client: int) -> float:
        return self.distances.at(site, client) * self.demands[client]


@compiled
class NearestSites(NamedTuple):
    """The open sites, and for each client the few cheapest of them in order.

    Where a rank has `nobody`, its cost is the least that an unranked open site can have.
    """

    rows: Any
    opening: NDArray[Any]
    ceilings: NDArray[Any]
    sites: NDArray[np.uint32]
    costs: NDArray[Any]
    """Both are by rank, and then by client."""
    members: NDArray[np.uint32]
    """The first `state.size` are the open sites."""
    state: Scalars

    def nobody(self) -> int:
        return len(self.opening)

    def load(self, subset: Subset) -> None:
        self.clear()
        for site in range(len(subset)):
            if subset[site]:
                self.open(site)

    def clear(self) -> None:
        self.state.size = 0
        for client in range(len(self.ceilings)):
            self._forget(client)

    def open(self, site: int) -> None:
        self.enrol(site)
        (row,), last = self.rows.row(site), self.costs[-1]
        for client in range(len(row)):
            if row[client] < last[client]:
                self.insert(client, site, row[client])

    def enrol(self, site: int) -> None:
        self.members[self.state.size] = site
        self.state.size += 1

    def dismiss(self, site: int) -> None:
        self.state.size -= 1
        for place in range(self.state.size):
            if self.members[place] == site:
                self.members[place] = self.members[self.state.size]
                break

    def insert(self, client: int, site: int, cost: Any) -> None:
        """Rank a site that is cheaper than the client's last."""
        rank = len(self.costs) - 1
        while rank > 0 and cost < self.costs[rank - 1, client]:
            self.costs[rank, client] = self.costs[rank - 1, client]
            self.sites[rank, client] = self.sites[rank - 1, client]
            rank -= 1
        self.costs[rank, client], self.sites[rank, client] = cost, site

    def remove(self, client: int, site: int) -> None:
        """Unrank a dismissed site, and rank all anew if that leaves the second nearest unknown."""
        last, rank = len(self.costs) - 1, 0
        while rank <= last and self.sites[rank, client] != site:
            rank += 1
        if rank > last:
            return
        for later in range(rank, last):
            self.costs[later, client] = self.costs[later + 1, client]
            self.sites[later, client] = self.sites[later + 1, client]
        self.sites[last, client] = self.nobody()
        if self.sites[1, client] == self.nobody() and self.costs[1, client] < self.ceilings[client]:
            self.rank_anew(client)

    def rank_anew(self, client: int) -> None:
        self._forget(client)
        for place in range(self.state.size):
            cost = self.rows.at(self.members[place], client)
            if cost < self.costs[-1, client]:
                self.insert(client, self.members[place], cost)

    def total(self) -> Any:
        """U, summed afresh, so that no rounding errors pile up."""
        total, nearest = 0, self.costs[0]
        for place in range(self.state.size):
            total += self.opening[self.members[place]]
        for client in range(len(nearest)):
            total += nearest[client]
        return total

    def _forget(self, client: int) -> None:
        for rank in range(len(self.costs)):
            self.sites[rank, client] = self.nobody()
            self.costs[rank, client] = self.ceilings[client]


def new_nearest_sites(data: Facilities, ranks: int) -> NearestSites:
    rows: Any
    if isinstance(data.costs, ServiceDistances):
        distances = point_rows(data.costs.sites, data.costs.clients)
        rows = DemandRows(distances, read_only(data.costs.demands))
    else:
        rows = MatrixRows(read_only(data.costs.T))
    shape = ranks, data.client_count
    return NearestSites(
        rows,
        read_only(data.opening),
        read_only(data.ceilings),
        np.zeros(shape, np.uint32),
        np.zeros(shape, data.opening.dtype),
        np.zeros(data.n, np.uint32),
        Scalars(size=0),
    )


@compiled
class ServiceCost(NamedTuple):
    """A probe is one pass over the clients."""

    nearest: NearestSites

    def load(self, subset: Subset) -> None:
        self.nearest.load(subset)

    def utility(self, subset: Subset) -> Any:
        return self.nearest.total()

    def probe(self, subset: Subset, element: int) -> Any:
        nearest = self.nearest
        first, second, sites = nearest.costs[0], nearest.costs[1], nearest.sites[0]
        total = 0 if subset[element] else nearest.opening[element]
        for place in range(nearest.state.size):
            if nearest.members[place] != element:
                total += nearest.opening[nearest.members[place]]
        if subset[element]:
            for client in range(len(first)):
                stays, moves = first[client], second[client]
                total += moves if sites[client] == element else stays
        else:
            (row,) = nearest.rows.row(element)
            for client in range(len(first)):
                total += min(first[client], row[client])
        return total

    def flip(self, subset: Subset, element: int) -> None:
        if subset[element]:
            self.nearest.dismiss(element)
            for client in range(len(self.nearest.ceilings)):
                self.nearest.remove(client, element)
        else:
            self.nearest.open(element)
