"""Random instances of max-cut and QUBO, like those of Gset and OR-Library."""

import numpy as np
from numpy.typing import NDArray

from problems.data.graph import Graph
from problems.data.limits import MOST_ELEMENTS, MOST_GENERATED_ENTRIES
from problems.data.quadratic_form import QuadraticForm
from problems.data.weighted_graph import with_edge_weights
from problems.instance import Instance
from problems.sources.generators.draws import Draws, require


def random_cut(*, n: int, degree: float = 6, seed: int = 0) -> Instance:
    """Random edges that weigh 1 or -1."""
    draws = Draws(seed)
    pairs = _distinct_pairs(draws, n, degree)
    signs = 2.0 * draws.below(2, len(pairs)) - 1
    graph, _ = with_edge_weights(Graph.from_edges(n, pairs), pairs, signs)
    return Instance(f"random_cut:n{n}:degree{degree}:seed{seed}", graph)


def random_qubo(*, n: int, degree: float = 10, seed: int = 0) -> Instance:
    """A symmetric matrix with a full diagonal, and entries from -100 to 100."""
    draws = Draws(seed)
    pairs = _distinct_pairs(draws, n, degree)
    values = np.concatenate([2 * draws.below(201, len(pairs)) - 200, draws.below(201, n) - 100])
    pairs = np.concatenate([pairs, np.arange(n).repeat(2).reshape(n, 2)])
    form = QuadraticForm.from_entries(n, pairs, values)
    return Instance(f"random_qubo:n{n}:degree{degree}:seed{seed}", form)


def _distinct_pairs(draws: Draws, n: int, degree: float) -> NDArray[np.int64]:
    """Of n * degree / 2 draws, less the loops and repeats."""
    require("n", n, 1, MOST_ELEMENTS)
    require("degree", degree, 0, MOST_GENERATED_ENTRIES // n)
    low, high = np.sort(draws.below(n, 2 * round(n * degree / 2)).reshape(-1, 2)).T
    return np.column_stack(np.divmod(np.unique((low * n + high)[low < high]), n))
