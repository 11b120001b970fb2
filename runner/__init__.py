"""Plan, execute, store and analyse sweeps."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from problems.errors import InputError
    from runner.python_sweep import sweep
    from runner.solving import solve
    from runner.store.reading import load
    from runner.tuning import tune

__version__ = "0.1.0"

HOMES = {
    "InputError": "problems.errors",
    "load": "runner.store.reading",
    "solve": "runner.solving",
    "sweep": "runner.python_sweep",
    "tune": "runner.tuning",
}
__all__ = list(HOMES)


# Not the other floors' `front_door`: so far, `problems` may mean a file of the user's.
def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import_module("runner.own_packages").claim_packages()
    return getattr(import_module(HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *HOMES})
