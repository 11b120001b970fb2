"""Everyday jobs, each with the tool that a practitioner would use in place of `solve`.

A job gives the arguments of `solve`, whether higher is better, and the alternative, which takes
the seconds that it may use and returns its objective.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.spatial.distance import cdist, pdist


class Job(NamedTuple):
    problem: object
    data: object
    keys: dict
    maximises: bool
    rival: str
    run_rival: Callable[[float], float]


def projects(seed=0, n=200):
    rng = np.random.default_rng(seed)
    costs = rng.integers(20, 400, (3, n))
    values = (costs.sum(0) * rng.uniform(0.6, 1.8, n)).astype(int)
    limits, regions = costs.sum(1) * 3 // 10, rng.integers(8, size=n)
    needs, conflicts = (
        rng.permuted(np.tile(np.arange(n), (k, 1)), axis=1)[:, :2] for k in (60, 40)
    )
    rules = [
        *({"budget": row, "at_most": limit} for row, limit in zip(costs, limits, strict=True)),
        {"per": regions, "at_least": 5, "at_most": 9},
        {"needs": needs},
        {"conflicts": conflicts},
    ]

    def highs(seconds):
        one = np.eye(n)
        rows = [
            LinearConstraint(costs, ub=limits),
            LinearConstraint(regions == np.arange(8)[:, None], 5, 9),
            LinearConstraint(one[needs[:, 0]] - one[needs[:, 1]], ub=0),
            LinearConstraint(one[conflicts[:, 0]] + one[conflicts[:, 1]], ub=1),
        ]
        options = {"time_limit": seconds, "mip_rel_gap": 0}
        keys = {"integrality": 1, "bounds": Bounds(0, 1), "constraints": rows, "options": options}
        return round(-milp(-values, **keys).fun)

    return Job("binary_program", {"values": values}, {"rules": rules}, True, "HiGHS", highs)


def coverage(seed=0, n=2000, elements=10_000):
    rng = np.random.default_rng(seed)
    sets = [rng.choice(elements, size, replace=False) for size in rng.integers(5, 120, n)]
    values, costs, limit = rng.integers(1, 20, elements), rng.integers(10, 100, n), 2500

    def greedy(seconds):
        left, room = values.copy(), limit
        while (gains := np.array([left[each].sum() for each in sets]) * (costs <= room)).any():
            best = (gains / costs).argmax()
            left[sets[best]], room = 0, room - costs[best]
        return int(values.sum() - left.sum())

    keys = {"rules": [{"budget": costs, "at_most": limit}]}
    return Job("max_coverage", {"sets": sets, "values": values}, keys, True, "greedy", greedy)


def _clusters(seed, n, dimensions):
    rng = np.random.default_rng(seed)
    centres = rng.uniform(0, 10, (40, dimensions))
    return centres[rng.integers(40, size=n)] + rng.normal(size=(n, dimensions))


def medians(seed=0, n=3000, k=50):
    points = _clusters(seed, n, 2)

    def faster_pam(seconds):
        import kmedoids

        end, matrix, losses = time.perf_counter() + seconds, cdist(points, points), []
        while time.perf_counter() < end:
            losses.append(kmedoids.fasterpam(matrix, k, random_state=len(losses), n_cpu=1).loss)
        return min(losses)

    name = "FasterPAM, restarted"
    return Job("facility_location", {"points": points}, {"size": k}, False, name, faster_pam)


def sample(seed=0, n=2000, k=50):
    squares = cdist(*[_clusters(seed, n, 20)] * 2, "sqeuclidean")
    similarity = np.exp(-squares / squares.mean())

    def lazy_greedy(seconds):
        from apricot import FacilityLocationSelection

        chosen = FacilityLocationSelection(k, "precomputed", optimizer="lazy").fit(similarity)
        return -similarity[:, chosen.ranking].max(1).sum()

    data, name = {"costs": -similarity}, "apricot's lazy greedy"
    return Job("facility_location", data, {"size": k}, False, name, lazy_greedy)


def spread(seed=0, n=3000, k=50):
    points = _clusters(seed, n, 5)

    def farthest_point(seconds):
        end, best = time.perf_counter() + seconds, 0
        for first in range(n):
            chosen, nearest = [first], np.full(n, np.inf)
            while len(chosen) < k:
                nearest = np.minimum(nearest, cdist(points[chosen[-1:]], points)[0])
                chosen.append(nearest.argmax())
            best = max(best, pdist(points[chosen]).min())
            if time.perf_counter() > end:
                break
        return best

    problem, name = {"name": "max_diversity", "objective": "min"}, "farthest point, restarted"
    return Job(problem, {"points": points}, {"size": k}, True, name, farthest_point)


JOBS = {
    "200 projects with budgets, dependencies and quotas": projects,
    "coverage under a budget": coverage,
    "50 medians of 3,000 points": medians,
    "a representative 50 of 2,000": sample,
    "the most spread-out 50 of 3,000": spread,
}
