"""From the constraint keys, which name elements as the instance does, to `Constraints`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from problems.constraints import Constraints
from problems.data.plain_value import plain_value
from problems.errors import InputError
from runner.config import values
from runner.config.values import Tree
from runner.console import some_of
from runner.plan import ProblemInstance

SIZE_KEYS = ("size", "min_size", "max_size")
ELEMENT_KEYS = ("include", "exclude", "start")
CONSTRAINT_KEYS = (*SIZE_KEYS, *ELEMENT_KEYS)


def constraint_grid(typed: Mapping[str, Any]) -> list[Tree]:
    """Each combination of the sizes. A list of elements is one value."""
    axes = {
        key: [
            size if size is None else values.count(key, size, least=0)
            for size in values.axis(key, typed.get(key))
        ]
        for key in SIZE_KEYS
    }
    points: list[Tree] = [dict(zip(axes, sizes, strict=True)) for sizes in product(*axes.values())]
    for sizes in points:
        Constraints(**sizes)  # A contradiction shows before any instance is read.
    return [{**typed, **sizes} for sizes in points]


def constraints_for(typed: Mapping[str, Any], instance: ProblemInstance) -> Constraints:
    """Elements are the instance's labels or their text, or else count from 1. None is unset."""
    n = int(instance.problem.n)
    labels = range(1, n + 1) if instance.labels is None else instance.labels[:n]
    given = {key: typed[key] for key in CONSTRAINT_KEYS if typed.get(key) is not None}
    try:
        for key in given.keys() & ELEMENT_KEYS:
            given[key] = _indices(key, listed_elements(given[key]), labels)
        return _checked(given, labels)
    except InputError as error:
        raise InputError(f"{instance.instance_name}: {error}") from None


def listed_elements(value: Any) -> list[Any]:
    """One element needs no brackets."""
    is_several = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return [plain_value(each) for each in (value if is_several else [value])]


def _checked(given: Tree, labels: Sequence[Any]) -> Constraints:
    try:
        constraints = Constraints(**given)
        constraints.check(len(labels))
    except InputError as error:
        # It speaks of indices, which the user has never seen.
        message = re.sub(r"(?<=element )\d+", lambda index: str(labels[int(index[0])]), str(error))
        raise InputError(message) from None
    return constraints


def _indices(key: str, elements: list[Any], labels: Sequence[Any]) -> list[int]:
    if len(elements) == len(labels) and all(isinstance(each, bool) for each in elements):
        return [index for index, is_member in enumerate(elements) if is_member]
    by_text = {str(plain_value(label)): index for index, label in enumerate(labels)}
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
