"""From the plain spelling of rules to rows on one instance's elements."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from problems.data.rules import Rules
from problems.errors import InputError
from runner.planning.elements import Elements
from runner.request.values import Tree


class _Row(NamedTuple):
    name: str
    terms: Sequence[tuple[int, float]]
    """Elements with their coefficients."""
    lower: float
    upper: float


def rules_for(stated: Sequence[Tree], elements: Elements) -> Rules:
    rows: list[_Row] = []
    for place, rule in enumerate(stated, 1):
        try:
            rows += _rows(rule, elements, place)
        except InputError as error:
            raise InputError(f"Rule {rule.get('name', place)}: {error}") from None
    rows = [row for row in rows if (row.lower, row.upper) != (-math.inf, math.inf)]
    names, terms, lower, upper = zip(*rows, strict=True) if rows else [()] * 4
    for row in rows:
        if row.lower > row.upper:
            raise InputError(f"{row.name}: at_least is above at_most. Change one of them.")
    owners = np.arange(len(rows)).repeat(list(map(len, terms)))
    columns, values = ([term[part] for term in chain(*terms)] for part in range(2))
    return Rules.from_entries(len(elements), (owners, columns, values), lower, upper, names)


def _rows(rule: Tree, elements: Elements, place: int) -> Iterator[_Row]:
    prefix = f"{rule['name']}: " if "name" in rule else ""
    for first, *others in rule.get("needs", ()):
        for other in others:
            terms = [(elements.index("needs", first), 1), (elements.index("needs", other), -1)]
            yield _Row(f"{prefix}{first} needs {other}", terms, -math.inf, 0)
    for group in rule.get("conflicts", ()):
        members = {elements.index("conflicts", each): 1 for each in group}
        if len(members) < len(group):
            raise InputError(f"conflicts has an element twice in {', '.join(group)}.")
        name = f"{prefix}{group[0]} conflicts with {', '.join(group[1:])}"
        yield _Row(name, list(members.items()), -math.inf, 1)
    if "matrix" in rule:
        yield from _matrix_rows(rule, elements, rule.get("name", f"rule {place}"))
    elif rule.keys() & {"budget", "count", "per"}:
        yield from _sums(rule, elements, place)


def _sums(rule: Tree, elements: Elements, place: int) -> Iterator[_Row]:
    """A budget or a count: over all elements, or for each group."""
    if "budget" in rule:
        amounts = _by_index("budget", rule["budget"], elements)
    elif isinstance(rule.get("count"), dict):
        amounts = _by_index("count", rule["count"]["mask"], elements)
    elif "count" in rule:
        amounts = {elements.index("count", each): 1 for each in rule["count"]}
    else:
        amounts = dict.fromkeys(range(len(elements)), 1)
    name = rule.get("name", f"{'budget' if 'budget' in rule else 'count'} (rule {place})")
    groups = _groups(rule["per"], elements) if "per" in rule else {"": list(amounts)}
    for (group, members), limits in zip(groups.items(), _limits(rule, list(groups)), strict=True):
        terms = [(member, amounts[member]) for member in members if member in amounts]
        yield _Row(f"{name} in {group}" if group else name, terms, *limits)


def _matrix_rows(rule: Tree, elements: Elements, name: str) -> Iterator[_Row]:
    matrix, n = rule["matrix"], len(elements)
    height, width = matrix["shape"]
    if "labels" in matrix:
        places = _by_index(
            "matrix", {label: k for k, label in enumerate(matrix["labels"])}, elements
        )
    else:
        places = {element: element for element in range(n)}
    if len(places) != width:
        raise InputError(f"its matrix has {width:,} columns, but there are {n:,} elements.")
    terms, element_of = defaultdict(list), {column: element for element, column in places.items()}
    for row, column, value in zip(matrix["rows"], matrix["columns"], matrix["values"], strict=True):
        terms[row].append((element_of[column], value))
    for row, limits in enumerate(_limits(rule, range(height))):
        yield _Row(f"{name}, row {row}" if height > 1 else name, terms[row], *limits)


def _by_index(key: str, given: Any, elements: Elements) -> dict[int, Any]:
    """A dict by label, or a list by position, as is a Series whose row numbers are no labels."""
    if isinstance(given, dict):
        is_numbered = list(given) == list(map(str, range(len(elements))))
        if not is_numbered or given.keys() == elements.by_text.keys():
            return {elements.index(key, label): value for label, value in given.items()}
        given = list(given.values())
    if len(given) != len(elements):
        raise InputError(
            f"{key} has {len(given):,} entries, but there are {len(elements):,} elements. Give "
            "one for each, or a dict by label."
        )
    return dict(enumerate(given))


def _groups(given: Any, elements: Elements) -> dict[str, list[int]]:
    named = given if isinstance(given, dict) else dict(enumerate(given, 1))
    if all(isinstance(members, list) for members in named.values()):
        return {
            str(group): list({elements.index("per", each): None for each in members})
            for group, members in named.items()
        }
    groups = defaultdict(list)
    for element, own in _by_index("per", given, elements).items():
        if isinstance(own, list):
            raise InputError("per must give each element's group, or each group's members.")
        if own is not None:
            groups[own].append(element)
    return dict(sorted(groups.items()))


def _limits(rule: Tree, groups: Sequence[Any]) -> Iterator[tuple[float, float]]:
    """The lower and the upper limit of each group, or of each row of a matrix."""
    sides = []
    for side, none in (("at_least", -math.inf), ("at_most", math.inf)):
        key = "exactly" if "exactly" in rule else side
        given = rule.get(key, none)
        if isinstance(given, dict) and "per" in rule:
            if unknown := [group for group in given if group not in groups]:
                raise InputError.unknown(f"group in {key}", unknown[0], groups)
            sides.append([given.get(group, none) for group in groups])
        elif isinstance(given, list) and "matrix" in rule and len(given) in (1, len(groups)):
            sides.append(given * len(groups) if len(given) == 1 else given)
        elif isinstance(given, list | dict):
            several = ", or a dict by group" * ("per" in rule)
            several += f", or {len(groups):,}, one for each row" * ("matrix" in rule)
            raise InputError(f"{key} must be one number{several}.")
        else:
            sides.append([given] * len(groups))
    return zip(*sides, strict=True)
