"""Whole-subset operations for compiled code, where slice assignment is not available."""

from problems.kernels.compiled import compiled
from problems.problem import Subset


@compiled
def copy_subset(source: Subset, destination: Subset) -> None:
    for element in range(len(source)):
        destination[element] = source[element]


@compiled
def flip_all(elements: Subset, subset: Subset) -> None:
    """Flip every one of the elements in the subset."""
    for element in range(len(subset)):
        subset[element] ^= elements[element]
