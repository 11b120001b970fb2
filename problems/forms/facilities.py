"""Clients that each go to their cheapest open site."""

import math

import numpy as np

from problems.constraints.space import Space
from problems.data.facilities import NO_SERVICE, Facilities
from problems.errors import InputError
from problems.forms.linear_rows import NO_LIMIT, LinearModel, LinearRows


class Location(LinearRows):
    """Serve every client. U is then the cost of the open sites and of the service."""

    family = "facilities"
    penalty_is_strict = True
    model_outgrows_data = True

    facilities: Facilities

    def implied(self, space: Space) -> Space | None:
        return space if self.feasible(space.included | space.is_free) else None

    def model_size(self) -> float:
        data = self.facilities
        return 3 * int(np.count_nonzero(data.costs < NO_SERVICE)) if data.is_whole else math.inf

    def linear_model(self) -> LinearModel:
        """The strong formulation: a client takes one offer, and a site's only if that is open.

        The variables are the sites, the sites' offers, and then the clients' fallbacks.
        """
        data = self.facilities
        if not data.is_whole:
            raise InputError("A linear model needs costs that are whole numbers or short decimals.")
        clients, sites = np.nonzero(data.costs < data.fallback[:, None])
        covered = np.flatnonzero(data.fallback < NO_SERVICE)
        costs = np.concatenate([data.opening, data.costs[clients, sites], data.fallback[covered]])
        offers, links = np.arange(self.n, len(costs)), data.client_count + np.arange(len(sites))
        entries = (
            np.concatenate([clients, covered, links, links]),
            np.concatenate([offers, offers[: len(sites)], sites]),
            np.repeat([1, -1], [len(offers) + len(sites), len(sites)]),
        )
        counts = [data.client_count, len(sites)]
        lower, upper = np.repeat([1, -NO_LIMIT], counts), np.repeat([1, 0], counts)
        return LinearModel.from_entries(self.n, costs, entries, lower, upper)
