"""The choice between the paper's penalty for infeasible subsets and one with a slope."""

from problems.errors import InputError

_PENALTIES = ("count", "graded")


def is_graded(penalty: str) -> bool:
    if penalty not in _PENALTIES:
        raise InputError.unknown("penalty", str(penalty), _PENALTIES)
    return penalty == "graded"
