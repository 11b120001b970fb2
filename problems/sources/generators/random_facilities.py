"""Facility location with random costs, or among random points."""

import numpy as np

from problems.data.facilities import Facilities, ServiceDistances
from problems.data.limits import MOST_CELLS
from problems.data.points import Points
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require


def random_facilities(*, n: int, clients: int = 0, opening: int = 1000, seed: int = 0) -> Instance:
    """Körkel and Ghosh's kind: service costs 1,000 to 2,000, and a site `opening` to twice that.

    Their classes a, b and c open at 100, 1,000 and 10,000. No `clients` means as many as sites.
    """
    require("n", n, 1, MOST_CELLS)
    clients = clients or n
    require("clients", clients, 1, MOST_CELLS // n)
    require("opening", opening, 0, 10**9)
    draws = Draws(seed)
    costs = 1000 + draws.below(1001, clients * n).reshape(n, clients).T
    data = Facilities(costs, opening + draws.below(opening + 1, n))
    return Instance(f"random_facilities:n{n}:clients{clients}:opening{opening}:seed{seed}", data)


def random_points(*, n: int, dimensions: int = 2, opening: float = 1, seed: int = 0) -> Instance:
    """Uniform points in the unit cube. Each is a client, and a site that costs `opening`."""
    require("n", n, 1, MOST_CELLS)
    require("dimensions", dimensions, 1, MOST_CELLS // n)
    require("opening", opening, 0, 10**9)
    points = Points(Draws(seed).fractions(n * dimensions).reshape(n, dimensions))
    data = Facilities(ServiceDistances(points, points, np.ones(n)), np.full(n, opening))
    return Instance(f"random_points:n{n}:dimensions{dimensions}:opening{opening}:seed{seed}", data)
