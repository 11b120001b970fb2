"""What `penalty=` chooses between: the paper's count, a slope, or a weight for each hard clause."""

import numpy as np
from numpy.typing import NDArray

from problems.data.weighted_formula import WeightedFormula
from problems.errors import InputError
from problems.kernels.clause_lists import ClauseLists

_PENALTIES = ("count", "graded")


def is_graded(penalty: str) -> bool:
    if penalty not in _PENALTIES:
        raise InputError.unknown("penalty", str(penalty), _PENALTIES)
    return penalty == "graded"


def tight_weights(clauses: WeightedFormula, lists: ClauseLists) -> NDArray[np.int64]:
    """For each clause, one more than it can cost to mend it: easy to cross, yet never a bargain.

    A literal whose negation is in no hard clause can be made true without breaking one, for at
    most the weight of the soft clauses with its negation. So a subset that breaks such a clause
    has a neighbour with a lower U. Any other clause outweighs all soft ones together.
    """
    owners = lists.kept.repeat(np.diff(lists.starts))
    at_stake = np.zeros(2 * lists.n, np.int64)
    np.add.at(at_stake, lists.literals, clauses.soft_weights[owners])
    at_stake[lists.literals[clauses.is_hard[owners]]] = clauses.soft_total
    mending = np.full(len(clauses.weights), clauses.soft_total, np.int64)
    np.minimum.at(mending, owners, at_stake[lists.literals ^ 1])
    return mending + 1
