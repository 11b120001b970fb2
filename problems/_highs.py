"""The binding of HiGHS, which reads programs' files and does the work of `milp`."""

from contextlib import suppress
from importlib import import_module
from types import ModuleType

from problems.errors import InputError


def highs_library() -> ModuleType:
    """SciPy's private copy of highspy's core comes first, since highspy clashes with ortools."""
    for name in ("scipy.optimize._highspy._core", "highspy._core"):
        with suppress(ImportError):
            return import_module(name)
    raise InputError("This SciPy's HiGHS cannot be reached: pip install highspy")
