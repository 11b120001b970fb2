"""Names for cells that would otherwise look alike."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

_SHORT_HASH = 8
_NUMBER = re.compile(r"((?<==)-?[0-9]{1,30}(?:\.[0-9]+)?(?:e[-+][0-9]+)?|[0-9]{1,30})")


def flattened(params: str) -> dict[str, Any]:
    """Parameters from their JSON, with dotted names for nested ones."""
    return _flatten(json.loads(params), "")


def _flatten(params: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in params.items():
        nested = isinstance(value, dict)
        flat |= _flatten(value, f"{prefix}{name}.") if nested else {prefix + name: value}
    return flat


def differences(settings: Sequence[Mapping[str, Any]]) -> list[str]:
    """For each of some settings, `name=value` of all that they do not have in common."""
    shown: list[list[str]] = [[] for _ in settings]
    for name in dict.fromkeys(name for setting in settings for name in setting):
        values = [setting_text(setting[name]) if name in setting else None for setting in settings]
        if len(set(values)) == 1:
            continue
        short = [value and shorten_hashes(value) for value in values]
        for parts, value in zip(
            shown, short if len(set(short)) == len(set(values)) else values, strict=True
        ):
            if value is not None:
                parts.append(f"{name}={value}")
    return [", ".join(parts) for parts in shown]


def qualified(name: str, difference: str) -> str:
    return f"{name} ({difference})" if difference else name


def natural_order(text: str) -> tuple[list[str | float], str]:
    """A sort key under which uf20 comes before uf100, and rate=0.02 before rate=0.1."""
    pieces = _NUMBER.split(text.casefold())
    return [
        (int(piece) if piece.isdigit() else float(piece)) if i % 2 else piece
        for i, piece in enumerate(pieces)
    ], text


def setting_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        value = int(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def shorten_hashes(text: str) -> str:
    return re.sub(r"[0-9a-f]{16,}", lambda match: match[0][:_SHORT_HASH], text)
