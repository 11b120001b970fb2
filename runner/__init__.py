"""Plan, execute, store and analyse sweeps."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from problems.errors import InputError
    from runner.solving import solve
    from runner.store.reading import load

HOMES = {"InputError": "problems.errors", "load": "runner.store.reading", "solve": "runner.solving"}
__all__ = list(HOMES)


# Not the other floors' `front_door`: this runs before `__main__` has made sure that `problems`
# means our package, and not a file of the user's.
def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *HOMES})
