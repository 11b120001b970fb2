"""Minimum vertex cover. U = |S|, plus n and the number of uncovered edges if there are any."""

from problems.data.whole_numbers import scaled_cost
from problems.forms import ConflictGraph


class VertexCover(ConflictGraph):
    """The lightest cover. Under `graded`, a bare edge costs 2, so local optima are covers.

    Under the paper's, covering one edge by one more vertex is a tie, and on a large sparse graph
    a search drifts among infeasible subsets for ever.
    """

    objective_name = "cover size"
    chooses_the_set = False
    answer_format = "vertex_cover"
    _meaning_of_loops = "Looped vertices are in every cover"

    def target(self, optimum: float) -> float:
        return scaled_cost(optimum, self.scale)
