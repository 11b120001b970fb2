"""G(n, p) with a clique planted in it."""

import math

import numpy as np
from numpy.typing import NDArray

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS, MOST_GENERATED_ENTRIES
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require

_GAPS_AT_ONCE = 2**16


def planted_clique(*, n: int, p: float = 0.5, size: int = 0, seed: int = 0) -> Instance:
    """G(n, p) with a clique of `size`. No optimum is stated: chance may make a larger one."""
    require("n", n, 1, MOST_ELEMENTS)
    require("p", p, 0, 1)
    require("size", size, 0, n)
    expected = round(p * math.comb(n, 2)) + math.comb(size, 2)
    require("the number of edges", expected, 0, MOST_GENERATED_ENTRIES)
    draws = Draws(seed)
    members = draws.sample(n, size).astype(np.int32)
    clique = members[np.column_stack(np.triu_indices(size, 1))]
    graph = Graph.from_edges(n, np.concatenate([clique, *_random_edges(n, p, draws)]))
    return Instance(f"planted_clique:n{n}:p{p}:size{size}:seed{seed}", graph)


def _random_edges(n: int, p: float, draws: Draws) -> list[NDArray[np.int32]]:
    """Jump from edge to edge along the lower triangle (Batagelj and Brandes), not pair by pair."""
    pair_count = math.comb(n, 2)
    row_starts = np.arange(n, dtype=np.int64).cumsum() - np.arange(n)
    log_miss = math.log1p(-p) if p < 1 else -math.inf
    parts, last = [], -1.0
    while p > 0 and last < pair_count:
        with np.errstate(over="ignore"):
            # Floats hold every place exactly, and cannot wrap around beyond the last one.
            places = (
                last + (np.floor(np.log(draws.fractions(_GAPS_AT_ONCE)) / log_miss) + 1).cumsum()
            )
        last = places[-1]
        inside = places[places < pair_count].astype(np.int64)
        rows = np.searchsorted(row_starts, inside, side="right") - 1
        parts.append(np.column_stack([rows, inside - row_starts[rows]]).astype(np.int32))
    return parts
