"""Plan, execute, store and analyse sweeps."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

__version__ = "0.1.0"

HOMES = {
    "InputError": "problems.errors",
    "Results": "runner.results",
    "Solution": "runner.solving",
    "SubsetSelector": "runner.selector",
    "analysis": "runner",
    "load": "runner.store.reading",
    "solve": "runner.solving",
    "sweep": "runner.python_sweep",
    "tune": "runner.tuning",
}

if TYPE_CHECKING:
    from problems.errors import InputError as InputError
    from runner import analysis as analysis
    from runner.python_sweep import sweep as sweep
    from runner.results import Results as Results
    from runner.selector import SubsetSelector as SubsetSelector
    from runner.solving import Solution as Solution, solve as solve
    from runner.store.reading import load as load
    from runner.tuning import tune as tune
else:
    # `import *` and `help` fetch every name, which must work without the optional scikit-learn.
    __all__ = [name for name in HOMES if name != "SubsetSelector" or find_spec("sklearn")]

    # Not the other floors' `front_door`: so far, `problems` may mean a file of the user's.
    def __getattr__(name):
        if name not in HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        import_module("runner.own_packages").claim_packages()
        if name == "SubsetSelector":
            import_module("problems.learning.estimators").require_scikit_learn(ImportError)
        if HOMES[name] == __name__:
            return import_module(f"{__name__}.{name}")
        return getattr(import_module(HOMES[name]), name)

    def __dir__():
        return sorted({*globals(), *__all__})
