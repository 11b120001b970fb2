"""The key `rules`, from all the ways to write it to one that YAML can hold: a list of dicts."""

import math
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from problems.data import checks
from problems.data.from_python.series import is_gap, is_labelled
from problems.data.plain_value import plain_value
from problems.data.rules import entries_of
from problems.errors import InputError
from runner.request.values import Tree, elements, is_several, known_keys

LIMITS = ("at_least", "at_most", "exactly")
_KINDS = ("budget", "count", "per", "needs", "conflicts", "matrix")
_SPARSE_KEYS = ("shape", "rows", "columns", "values")
_EXAMPLE = "{budget: {a: 3, b: 5}, at_most: 6} or {needs: {a: b}}"


class _TextLoader(yaml.BaseLoader):
    """Reads all as text, so that `no` and `007` stay labels, and loses no repeated key."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        mapping = super().construct_mapping(node, deep)
        if len(mapping) < len(node.value):
            cause = "a key is repeated. Give it once, with a list if it has several values"
            raise yaml.MarkedYAMLError(problem=cause, problem_mark=node.start_mark)
        return mapping


def plain_rules(given: Any) -> list[Tree]:
    """Elements become their labels' text, which only an instance can check."""
    if isinstance(given, str | PathLike):
        given = _from_text(given)
    rules = []
    for place, each in enumerate(given if is_several(given) else [given], 1):
        if isinstance(each, str | PathLike):
            rules += plain_rules(each)
            continue
        try:
            rules.append(_rule(each))
        except InputError as error:
            raise InputError(f"Rule {place}: {error}") from None
    return rules


def _from_text(text: Any) -> Any:
    """YAML, or the file that holds it."""
    source = "rules"
    try:
        if not str(text).lstrip().startswith(("[", "{", "- ")):
            source = str(text)
            text = Path(text).expanduser().read_text(encoding="utf-8-sig")
        tree = yaml.load(text, _TextLoader)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or "It is no UTF-8 text"
        raise InputError(
            f"{source}: {cause}. Give a YAML file, or rules such as {_EXAMPLE}."
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"{source} is no valid YAML: {' '.join(str(error).split())}") from None
    tree = tree["rules"] if isinstance(tree, dict) and list(tree) == ["rules"] else tree
    if not all(isinstance(each, dict) for each in (tree if isinstance(tree, list) else [tree])):
        raise InputError(f"{source} must hold a list of rules, such as {_EXAMPLE}.")
    return tree


def _rule(given: Any) -> Tree:
    if all(hasattr(given, name) for name in ("A", "lb", "ub")):  # SciPy's LinearConstraint.
        given = {"matrix": given.A, "at_least": given.lb, "at_most": given.ub}
    if not isinstance(given, Mapping):
        wanted = f"a LinearConstraint, or a dict such as {_EXAMPLE}"
        raise InputError(f"it must be {wanted}, not a {type(given).__name__}.")
    given = {
        str(key): value.to_pylist() if hasattr(value, "to_pylist") else value
        for key, value in given.items()
        if value is not None
    }
    known_keys(given, (*_KINDS, *LIMITS, "name"))
    kinds, limits = ([key for key in keys if key in given] for keys in (_KINDS, LIMITS))
    if len(kinds) != 1 and kinds not in (["budget", "per"], ["count", "per"]):
        raise InputError(f"give it one of {', '.join(_KINDS)}. Only per goes with another.")
    if (kinds[0] in ("needs", "conflicts")) == bool(limits):
        cure = f"takes no {limits[0]}" if limits else "needs at_most, at_least or exactly"
        raise InputError(f"{kinds[0]} {cure}.")
    if "exactly" in limits and len(limits) > 1:
        raise InputError(f"give exactly or {limits[0]}, not both.")
    return {key: _READERS.get(key, _limit)(key, value) for key, value in given.items()}


def _members(key: str, value: Any) -> list[str] | Tree:
    """Labels, or else a mask, which is kept as amounts of 0 and 1."""
    if isinstance(value, Mapping) and value.keys() == {"mask"}:
        return {"mask": _amounts(key, value["mask"])}
    listed = elements(key, value)
    is_boolean = all(isinstance(each, bool | np.bool_) for each in listed)
    are_bits = all(str(each) in ("0", "1", "0.0", "1.0") for each in listed)
    if listed and (is_boolean or (are_bits and len(listed) > len(set(map(str, listed))))):
        return {"mask": _amounts(key, value if is_several(value) else listed)}
    return _texts(key, value)


def _text(key: str, value: Any) -> str:
    if is_gap(value) or isinstance(value, list | dict):
        raise InputError(f"{key} holds {value}, where a label is needed.")
    value = plain_value(value)
    # A column of whole numbers becomes floats when it has a gap.
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _texts(key: str, value: Any) -> list[str]:
    texts = [_text(key, each) for each in elements(key, value)]
    return sorted(texts) if isinstance(value, set | frozenset) else texts


def _number(key: str, value: Any, may_be_infinite: bool = False) -> float:
    try:
        is_whole = (
            isinstance(value, int | np.integer | np.bool_) or str(value).lstrip("-").isdecimal()
        )
        number = int(value) if is_whole else float(value)
        if math.isfinite(number) or (may_be_infinite and math.isinf(number)):
            return number
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{key} holds {str(value)[:40]!r}, where a number is needed.")


def _by_label(key: str, value: Any) -> dict[str, Any] | list[Any]:
    """A dict or a Series by its labels, or else a list, which goes by position."""
    if getattr(value, "ndim", 1) != 1 or not (hasattr(value, "items") or is_several(value)):
        raise InputError(f"{key} must be a dict by label, a Series, or a list with one entry each.")
    if not hasattr(value, "items"):
        return list(value)
    labelled = {_text(key, label): each for label, each in value.items()}
    if len(labelled) < len(value):
        raise InputError(f"{key} has a label twice. Give each once.")
    return labelled


def _amounts(key: str, value: Any, may_be_infinite: bool = False) -> Any:
    if isinstance(entries := _by_label(key, value), list):
        return [_number(key, each, may_be_infinite) for each in entries]
    return {at: _number(f"{key} of {at}", each, may_be_infinite) for at, each in entries.items()}


def _limit(key: str, value: Any) -> Any:
    """One number, or one for each group or row."""
    is_one = not (hasattr(value, "items") or is_several(value)) or getattr(value, "ndim", 1) == 0
    return _number(key, value, True) if is_one else _amounts(key, value, True)


def _groups(key: str, value: Any) -> Any:
    """Each element's group, with None for none, or else each group's members."""

    def group(each: Any) -> Any:
        return (
            _texts(key, each) if is_several(each) else None if _is_blank(each) else _text(key, each)
        )

    if isinstance(entries := _by_label(key, value), list):
        return list(map(group, entries))
    return {label: group(each) for label, each in entries.items()}


def _links(key: str, value: Any) -> list[list[str]]:
    """Lists of labels. A dict gives a pair for each label and each that it names."""
    if getattr(value, "ndim", 1) == 2:
        value = np.asarray(value, object).tolist()
    if hasattr(value, "items"):
        # Beside a label that is a tuple, another tuple is a label too.
        linked = (
            (label, [each] if type(label) is type(each) is tuple else each)
            for label, each in value.items()
            if not _is_blank(each)
        )
        return [[_text(key, label), other] for label, each in linked for other in _texts(key, each)]
    listed = elements(key, value)
    if any(map(_is_blank, listed)):
        raise InputError(f"{key} is a column without labels. Give dict(zip(labels, column)).")
    links = [
        _texts(key, each)
        for each in (listed if any(map(is_several, listed)) or not listed else [listed])
    ]
    if short := [link for link in links if len(link) < 2]:
        raise InputError(f"{key} takes pairs such as [a, b], not {short[0]}.")
    return links


def _is_blank(cell: Any) -> bool:
    return is_gap(cell) or (isinstance(cell, str) and not cell)


def _matrix(key: str, value: Any) -> Tree:
    """A dense or sparse matrix, by its entries."""
    if not isinstance(value, Mapping):
        shape, entries = entries_of(value)
        titles = (
            value.columns
            if hasattr(value, "columns")
            else value.index
            if is_labelled(value)
            else None
        )
        value = dict(zip(_SPARSE_KEYS, (shape, *entries), strict=True))
        value |= {} if titles is None else {"labels": list(titles)}
    labels = {"labels": _texts(key, value["labels"])} if "labels" in value else {}
    if value.keys() - labels.keys() != set(_SPARSE_KEYS):
        raise InputError(f"a sparse {key} has the keys {', '.join(_SPARSE_KEYS)}.")
    shape, rows, columns, values = (_amounts(name, value[name]) for name in _SPARSE_KEYS)
    shape = checks.whole("shape", shape, (2,), most=checks.LARGEST_ID).tolist()
    rows = checks.whole("rows", rows, (len(values),), most=shape[0] - 1).tolist()
    columns = checks.whole("columns", columns, (len(values),), most=shape[1] - 1).tolist()
    return dict(zip(_SPARSE_KEYS, (shape, rows, columns, values), strict=True)) | labels


_READERS = {
    "name": _text,
    "budget": _amounts,
    "count": _members,
    "per": _groups,
    "needs": _links,
    "conflicts": _links,
    "matrix": _matrix,
}
