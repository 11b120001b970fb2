"""Plan, execute, store and analyse sweeps."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from problems.errors import InputError
    from runner.solving import solve
    from runner.store.reading import load

__all__ = ["InputError", "load", "solve"]

# Imported on first use, because every command and every worker imports this package.
_HOMES = {
    "InputError": "problems.errors",
    "load": "runner.store.reading",
    "solve": "runner.solving",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
