"""Sites that can be opened, and what it costs to serve each client from each."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from problems.data import checks
from problems.data.points import EARTH_KM, Points
from problems.errors import InputError

NO_SERVICE = 2**62
"""Among whole numbers, the cost from a site that cannot serve the client. Floats have infinity."""
_LARGEST_WHOLE, _LARGEST_REAL = 2**61, 1e29
"""U stays below the penalty for a broken rule."""


@dataclass(frozen=True, eq=False)
class ServiceDistances:
    """Stands for the matrix of each client's demand times its distance to each site."""

    clients: Points
    sites: Points
    demands: NDArray[np.float64]

    def __post_init__(self) -> None:
        kinds = [(p.coordinates.shape[1], p.metric) for p in (self.clients, self.sites)]
        if kinds[0] != kinds[1]:
            own, other = (f"{width} coordinates ({metric})" for width, metric in kinds)
            raise InputError(f"The points have {own}, but the sites {other}. Give both the same.")
        vars(self)["demands"] = checked_demands(self.demands, len(self.clients))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.clients), len(self.sites)

    def nearest(self, sites: NDArray[np.int64]) -> NDArray[np.float64]:
        """Each client's least cost from one of these sites."""
        known, costs = vars(self).get(
            "_latest_cache__", (None, None)
        )  # A verdict asks several times.
        if known != sites.tobytes():
            vars(self)["_latest_cache__"] = _, costs = sites.tobytes(), self._nearest(sites)
        return costs

    def _nearest(self, sites: NDArray[np.int64]) -> NDArray[np.float64]:
        from scipy.spatial import KDTree  # It is slow to import.

        axes = self.sites.axes[:, sites]
        tree = KDTree(axes.T, leafsize=max(16, len(axes) ** 2))  # Pruning fails with many axes.
        metric = self.sites.metric
        lengths, _ = tree.query(self.clients.axes.T, p=1 if metric == "cityblock" else 2)
        if metric == "haversine":
            lengths = 2 * EARTH_KM * np.arcsin(np.minimum(lengths / 2, 1))
        elif metric in ("sqeuclidean", "cosine"):
            lengths = lengths**2 / (2 if metric == "cosine" else 1)
        return self.demands * lengths

    def highest(self) -> NDArray[np.float64]:
        """A bound on each client's costs, by the triangle inequality on them or their roots."""
        hub = self.sites.axes[:, 0]
        detours = self.clients.distances_to(hub) + self.sites.distances_to(hub).max()
        return 2 * self.demands * detours


@dataclass(frozen=True, eq=False)
class Facilities:
    """All costs are int64, in units of `1 / scale`, or else all are floats."""

    costs: Any
    """A row for each client and a column for each site, or `ServiceDistances`."""
    opening: NDArray[Any]
    scale: int = 1
    fallback: Any = None
    """What each client pays at most, as when some other site is open anyway."""

    def __post_init__(self) -> None:
        if not isinstance(self.costs, ServiceDistances):
            # Searches read a site's costs at a time.
            vars(self)["costs"] = np.asfortranarray(self._checked("costs", self.costs, None))
        clients, sites = self.costs.shape
        fallback = np.full(clients, self.no_service) if self.fallback is None else self.fallback
        vars(self)["fallback"] = self._checked("fallback", fallback, (clients,))
        vars(self)["opening"] = self._checked("opening", self.opening, (sites,))
        checks.store_scale(self)
        limit = _LARGEST_WHOLE if self.is_whole else _LARGEST_REAL
        if not (clients + 1) * self.penalty < limit:
            raise InputError(
                "The costs are too large to add up, or an opening cost is infinite. "
                "Use a larger unit, and drop any site that cannot open."
            )

    @property
    def n(self) -> int:
        return len(self.opening)

    @property
    def client_count(self) -> int:
        return len(self.fallback)

    @cached_property
    def is_whole(self) -> bool:
        return (
            not isinstance(self.costs, ServiceDistances)
            and np.asarray(self.costs).dtype.kind in "biu"
        )

    @property
    def no_service(self) -> Any:
        return NO_SERVICE if self.is_whole else np.inf

    @cached_property
    def penalty(self) -> Any:
        """The cost of an unserved client: thrice a bound on the magnitude of any feasible total."""
        if isinstance(self.costs, ServiceDistances):
            highest = self.costs.highest()
        else:
            serves = self.costs < self.no_service
            highest = np.maximum(self.costs.max(1, where=serves, initial=0), -self.costs.min(1))
        parts = highest, self.opening, self.fallback[self.fallback < self.no_service]
        total = 3 * sum(np.abs(part).sum(dtype=float) for part in parts) or 1
        return int(total) if self.is_whole else float(total)

    @cached_property
    def ceilings(self) -> NDArray[Any]:
        """What each client costs while no site is open."""
        return np.minimum(self.fallback, self.penalty)

    def service(self, subset: NDArray[np.bool_]) -> NDArray[Any]:
        """What each client costs while these sites are open, or `no_service`."""
        sites = np.flatnonzero(subset)
        if isinstance(self.costs, ServiceDistances) and sites.size:
            return np.minimum(self.fallback, self.costs.nearest(sites))
        least = self.fallback.copy()
        for site in sites:
            np.minimum(least, self.costs[:, site], out=least)
        return least

    def serves_all(self, subset: NDArray[np.bool_]) -> bool:
        if isinstance(self.costs, ServiceDistances) and subset.any():
            return True
        return bool((self.service(subset) < self.no_service).all())

    def among(self, sites: NDArray[np.int64], fallback: NDArray[Any], toll: int) -> Self:
        """Only these sites, each dearer by the toll, and in units of 1."""
        if isinstance(self.costs, ServiceDistances):
            points = replace(self.costs.sites, coordinates=self.costs.sites.coordinates[sites])
            costs = replace(self.costs, sites=points)
        else:
            costs = self.costs[:, sites]
        return type(self)(costs, self.opening[sites] + toll, 1, fallback)

    def in_words(self) -> str:
        kind = (
            f"{self.costs.sites.metric} distances"
            if isinstance(self.costs, ServiceDistances)
            else ""
        )
        return f"{kind or 'costs'} of {self.client_count:,} clients and {self.n:,} sites"

    def _checked(self, name: str, values: Any, shape: tuple[int] | None) -> NDArray[Any]:
        array = real_array(name, values)
        if array.shape != shape if shape else array.ndim != 2 or not array.size:
            wanted = shape or "a row for each client and a column for each site"
            raise InputError(f"{name} has the shape {array.shape}, but must have {wanted}.")
        if self.is_whole:
            return checks.whole(name, array, array.shape, -NO_SERVICE, NO_SERVICE)
        return array.astype(np.float64, copy=False)


def real_array(name: str, values: Any) -> NDArray[Any]:
    """The values as an array of numbers, of which none is a gap or minus infinity."""
    try:
        array = np.asarray(values)
        array = array if array.dtype.kind in "biuf" else array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold only numbers, in rows of one length.") from None
    if (is_odd := ~(array > -np.inf)).any():
        place = "".join(f"[{index}]" for index in np.argwhere(is_odd)[0])
        cure = ", or inf where a site cannot serve a client" if name == "costs" else ""
        raise InputError(f"{name}{place} is {array[is_odd][0]}. Give a number{cure}.")
    return array


def checked_demands(demands: Any, clients: int) -> NDArray[np.float64]:
    array = real_array("demands", demands).astype(np.float64)
    if array.shape != (clients,) or not ((array >= 0) & (array < np.inf)).all():
        raise InputError(f"demands must be {clients:,} finite numbers, of which none is negative.")
    return array
