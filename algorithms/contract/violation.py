"""A broken promise."""

from problems.problem import Subset


class Violation(Exception):
    """A promise was broken. The message holds a counter-example."""


def members(subset: Subset) -> list[int]:
    return subset.nonzero()[0].tolist()
