"""Plan, execute, store and analyse sweeps."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from problems.errors import InputError
    from runner.python_sweep import sweep
    from runner.selector import SubsetSelector
    from runner.solving import solve
    from runner.store.reading import load
    from runner.tuning import tune

__version__ = "0.1.0"

HOMES = {
    "InputError": "problems.errors",
    "SubsetSelector": "runner.selector",
    "load": "runner.store.reading",
    "solve": "runner.solving",
    "sweep": "runner.python_sweep",
    "tune": "runner.tuning",
}
# `import *` and `help` fetch every name, which must work without the optional scikit-learn.
__all__ = [name for name in HOMES if name != "SubsetSelector" or find_spec("sklearn")]


# Not the other floors' `front_door`: so far, `problems` may mean a file of the user's.
def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    import_module("runner.own_packages").claim_packages()
    if name == "SubsetSelector":
        import_module("problems.learning.estimators").require_scikit_learn(ImportError)
    return getattr(import_module(HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
