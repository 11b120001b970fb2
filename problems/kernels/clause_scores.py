"""The weight of the false clauses, with every flip's effect kept up to date. For any formula."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.kernels.clause_lists import ClauseLists
from problems.kernels.compiled import Scalars, compiled, read_only
from problems.kernels.lanes import lane_array, narrowest
from problems.problem import Subset


@compiled
class ClauseScores(NamedTuple):
    starts: NDArray[np.int64]
    literals: NDArray[np.uint32]
    occurrence_starts: NDArray[np.int64]
    occurrences: NDArray[np.uint32]
    weights: NDArray[Any]
    true_counts: NDArray[np.int32]
    true_variables: NDArray[np.uint32]
    """For each clause, the XOR of its true variables: the critical one, where there is just one."""
    offsets: NDArray[Any]
    """What flipping each variable adds to U."""
    tries_before_scan: int
    state: Scalars

    def load(self, subset: Subset) -> None:
        for variable in range(len(subset)):
            self.offsets[variable] = 0
        unsatisfied = 0
        for clause in range(len(self.weights)):
            count = critical = 0
            for position in range(self.starts[clause], self.starts[clause + 1]):
                literal = np.int64(self.literals[position])
                is_true = subset[literal >> 1] == literal & 1
                count += is_true
                critical ^= (literal >> 1) * is_true
            self.true_counts[clause] = count
            self.true_variables[clause] = critical
            weight = int(self.weights[clause])
            # Adding nothing to variable 0 is cheaper than a branch that cannot be predicted.
            self.offsets[critical * (count == 1)] += weight * (count == 1)
            if count == 0:
                unsatisfied += weight
                self._add_to_scores(clause, -weight)
        self.state.unsatisfied = unsatisfied

    def utility(self, subset: Subset) -> int:
        return self.state.unsatisfied

    def probe(self, subset: Subset, variable: int) -> int:
        return self.state.unsatisfied + int(self.offsets[variable])

    def flip(self, subset: Subset, variable: int) -> None:
        score = int(self.offsets[variable])
        self.state.unsatisfied += score
        lost = 2 * variable + subset[variable]
        won = lost ^ 1
        for position in range(self.occurrence_starts[won], self.occurrence_starts[won + 1]):
            clause = self.occurrences[position]
            count, weight = self.true_counts[clause], self.weights[clause]
            critical = self.true_variables[clause]
            self.true_counts[clause] = count + 1
            self.true_variables[clause] = critical ^ variable
            self.offsets[critical * (count == 1)] -= weight * (count == 1)
            if count == 0:
                self._add_to_scores(clause, weight)
        for position in range(self.occurrence_starts[lost], self.occurrence_starts[lost + 1]):
            clause = self.occurrences[position]
            count, weight = self.true_counts[clause] - 1, self.weights[clause]
            critical = self.true_variables[clause] ^ variable
            self.true_counts[clause] = count
            self.true_variables[clause] = critical
            self.offsets[critical * (count == 1)] += weight * (count == 1)
            if count == 0:
                self._add_to_scores(clause, -weight)
        self.offsets[variable] = -score

    def scan(self, subset: Subset) -> int:
        return self.state.unsatisfied

    def _add_to_scores(self, clause: int, amount: int) -> None:
        for position in range(self.starts[clause], self.starts[clause + 1]):
            self.offsets[self.literals[position] >> 1] += amount


def new_clause_scores(lists: ClauseLists, weights: NDArray[np.int64] | None = None) -> ClauseScores:
    """`weights` has one entry per clause of the formula, and a sum below 2^62."""
    kept_weights = np.ones_like(lists.kept) if weights is None else weights[lists.kept]
    # During a flip, the flipped variable's own score may be off by as much again.
    score_type = narrowest(2 * int(kept_weights.sum()), np.int32, np.int64)
    return ClauseScores(
        starts=read_only(lists.starts),
        literals=read_only(lists.literals),
        occurrence_starts=read_only(lists.occurrence_starts),
        occurrences=read_only(lists.occurrences),
        weights=kept_weights.astype(score_type),
        true_counts=np.zeros(len(lists.kept), np.int32),
        true_variables=np.zeros(len(lists.kept), np.uint32),
        offsets=lane_array(lists.n, score_type),
        tries_before_scan=8 + lists.n // 16,
        state=Scalars(unsatisfied=0),
    )
