"""From the constraint keys, which name elements as the instance does, to `Constraints`."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from problems.constraints import Constraints
from problems.data.from_python.series import places_in
from problems.data.plain_value import plain_value
from problems.errors import InputError
from runner.console import some_of
from runner.plan import ProblemInstance

_BITS = {"0": False, "0.0": False, "False": False, "1": True, "1.0": True, "True": True}
"""By their text, which is how the command line gives them."""


def constrained(
    instance: ProblemInstance, stated: Mapping[str, Any]
) -> tuple[ProblemInstance, Constraints]:
    """The instance with the optimum that holds under the constraints, and those by index.

    Elements are the instance's labels or their text, or else count from 1.
    """
    n = int(instance.problem.n)
    labels = range(1, n + 1) if instance.labels is None else instance.labels[:n]
    try:
        given: dict[str, Any] = {
            key: _indices(key, value, labels) if isinstance(value, list) else value
            for key, value in stated.items()
        }
        constraints = Constraints(**given, labels=labels)
        constraints.check(n)
    except InputError as error:
        raise InputError(f"{instance.instance_name}: {error}") from None
    if constraints.restricts and instance.restricted_optimum != instance.optimum:
        instance = instance.restricted
    return instance, constraints


def _is_mask(elements: list[Any], names: Collection[str]) -> bool:
    """Whether these are booleans, or zeros and ones that are no list of distinct elements."""
    if not all(str(each) in _BITS for each in elements):
        return False
    if all(isinstance(each, bool) for each in elements):
        return True
    texts = {str(each).removesuffix(".0") for each in elements}
    return len(texts) < len(elements) or not all(text in names for text in texts)


def _indices(key: str, elements: list[Any], labels: Sequence[Any]) -> list[int]:
    elements = list(map(plain_value, elements))
    by_text = {str(plain_value(label)): index for index, label in enumerate(labels)}
    match elements:
        case [{"index": keys, "mask": elements}] if _is_mask(elements, by_text):  # A Series.
            elements = [elements[place] for place in places_in(key, keys, labels)]
    if len(elements) == len(labels) and _is_mask(elements, by_text):
        return [index for index, each in enumerate(elements) if _BITS[str(each)]]
    if len(elements) > 2 and _is_mask(elements, by_text):
        raise InputError(
            f"{key} is a mask of {len(elements):,} entries, for {len(labels):,} elements. "
            "Give it one for each, or list the elements themselves."
        )
    indices = []
    for element in elements:
        is_whole = isinstance(element, float) and element.is_integer()
        index = by_text.get(str(element), by_text.get(str(int(element))) if is_whole else None)
        if index is None:
            known = some_of(list(by_text), 5)
            if isinstance(labels, range):
                known = f"{labels[0]} to {labels[-1]}"
            raise InputError(f"{key} holds {element}, which is no element. They are {known}.")
        indices.append(index)
    return indices
