"""Settings as nested dictionaries, and how one layer of them goes over another."""

from typing import Any

Tree = dict[str, Any]


def merged(*layers: Tree) -> Tree:
    """Later layers win. Dictionaries merge, and everything else is replaced."""
    result: Tree = {}
    for layer in layers:
        for key, value in layer.items():
            below = result.get(key)
            if isinstance(value, dict):
                value = merged(below if isinstance(below, dict) else {}, value)
            result[key] = value
    return result


def without(tree: Tree, *keys: str) -> Tree:
    return {key: value for key, value in tree.items() if key not in keys}
