"""Whole-subset operations for compiled code, where slice assignment is not available."""

from typing import Any

from numpy.typing import NDArray

from problems.kernels.compiled import compiled
from problems.problem import Subset


@compiled
def are_equal(subset: Subset, other: Subset) -> bool:
    differences = 0
    for element in range(len(subset)):
        differences += subset[element] != other[element]
    return differences == 0


@compiled
def copy_subset(source: Subset, destination: Subset) -> None:
    for element in range(len(source)):
        destination[element] = source[element]


@compiled
def copy_numbers(source: NDArray[Any], destination: NDArray[Any]) -> None:
    for place in range(len(source)):
        destination[place] = source[place]


@compiled
def copy_complement(source: Subset, destination: Subset) -> None:
    for element in range(len(source)):
        destination[element] = not source[element]


@compiled
def fill_subset(subset: Subset, value: bool) -> None:
    for element in range(len(subset)):
        subset[element] = value


@compiled
def flip_all(elements: Subset, subset: Subset) -> None:
    """Flip every one of the elements in the subset."""
    for element in range(len(subset)):
        subset[element] ^= elements[element]
