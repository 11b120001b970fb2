from itertools import combinations

import numpy as np
import pytest

from problems.data.graph import Graph
from problems.independent_set import IndependentSet
from problems.max_clique import MaxClique
from problems.vertex_cover import VertexCover


@pytest.mark.parametrize("complemented", [False, True])
@pytest.mark.parametrize(
    ("problem_class", "is_fault"),
    [
        (MaxClique, lambda is_edge, ends: not is_edge and ends.all()),
        (IndependentSet, lambda is_edge, ends: is_edge and ends.all()),
        (VertexCover, lambda is_edge, ends: is_edge and not ends.any()),
    ],
)
def test_a_repair_is_feasible_and_flips_at_most_a_vertex_for_each_fault(
    problem_class, is_fault, complemented
):
    random = np.random.default_rng(0)
    for n in [1, 2, *[7] * 40]:
        pairs = list(combinations(range(n), 2))
        listed = [pair for pair in pairs if random.random() < 0.4]
        graph = Graph.from_edges(n, np.array(listed, int))
        subset = random.random(n) < 0.5
        repaired = problem_class(graph.complement() if complemented else graph).repaired(subset)
        before, after = (
            sum(is_fault((pair in listed) != complemented, s[list(pair)]) for pair in pairs)
            for s in (subset, repaired)
        )
        assert after == 0
        assert np.count_nonzero(repaired ^ subset) <= before
