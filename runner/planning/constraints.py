"""From the constraint keys, which name elements as the instance does, to `Constraints`."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from problems.constraints import Constraints
from problems.data.from_python.series import places_in
from problems.data.plain_value import plain_value
from problems.errors import InputError
from problems.forms.ruled import under_rules
from runner.content_hash import content_hash
from runner.plan import ProblemInstance
from runner.planning.elements import Elements
from runner.planning.rules import rules_for
from runner.request.values import without

_SIZES = ("size", "min_size", "max_size")
_BITS = {"0": False, "0.0": False, "False": False, "1": True, "1.0": True, "True": True}
"""By their text, which is how the command line gives them."""


def constrained(
    instance: ProblemInstance, stated: Mapping[str, Any]
) -> tuple[ProblemInstance, Constraints]:
    """The instance under any rules, with the optimum that still holds, and the other constraints.

    Elements are the instance's labels or their text, or else count from 1. The user's rules join
    those of the instance's source, and the user's sizes replace its.
    """
    n, own = int(instance.problem.n), dict(instance.constraints)
    elements = Elements(range(1, n + 1) if instance.labels is None else instance.labels[:n])
    try:
        given: dict[str, Any] = {
            key: _indices(key, value, elements) if isinstance(value, list) else value
            for key, value in stated.items()
            if key != "rules" and value is not None
        }
        sizes = {} if given.keys() & _SIZES else without(own, "rules")
        constraints = Constraints(**sizes | given, labels=elements.labels)
        constraints.check(n)
        rules = rules_for(stated["rules"], elements) if stated.get("rules") else None
    except InputError as error:
        raise InputError(f"{instance.instance_name}: {error}") from None
    if rules or constraints.starting_at(None) != Constraints(**without(own, "rules")):
        instance = instance.restricted
    if rules := own["rules"] + rules if own.get("rules") and rules else rules or own.get("rules"):
        problem = under_rules(instance.problem, rules)
        instance = replace(instance, problem=problem, rules_hash=content_hash(rules)[:16])
    return instance, constraints


def _is_mask(elements: list[Any], names: Collection[str]) -> bool:
    """Whether these are booleans, or zeros and ones that are no list of distinct elements."""
    if not all(str(each) in _BITS for each in elements):
        return False
    if all(isinstance(each, bool) for each in elements):
        return True
    texts = {str(each).removesuffix(".0") for each in elements}
    return len(texts) < len(elements) or not all(text in names for text in texts)


def _indices(key: str, elements: list[Any], known: Elements) -> list[int]:
    elements, labels, by_text = list(map(plain_value, elements)), known.labels, known.by_text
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
    return [known.index(key, element) for element in elements]
