"""What all forms share, and the standard problems that have one."""

import pkgutil
from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Any, ClassVar

from problems.problem import Problem


class Form(Problem):
    """A problem whose structure is known, so that more than its utility can be searched."""

    family: ClassVar[str | None] = None
    """The list in conf/solve.yaml from which `solve` picks a specialist."""
    file_formats: ClassVar[tuple[str, ...]] = ()
    """The formats in which an outside program can get it. The first is the standard one."""
    answer_format: ClassVar[str] = "pace"
    """How its field's checkers read an answer."""

    def standard_forms(self) -> Sequence[Any]:
        return [self]


@cache
def standard_problems() -> dict[type[Form], str]:
    """Each built-in problem that has a form, with its name."""
    names = [module.name for module in pkgutil.iter_modules(import_module("problems").__path__)]
    return {
        kind: name
        for name in names
        for kind in vars(import_module(f"problems.{name}")).values()
        if isinstance(kind, type) and kind.__module__ == f"problems.{name}"
        if issubclass(kind, Form)
    }


def standard_name(kind: type[Problem]) -> str | None:
    """The name of the standard problem that this class is, or is derived from most directly."""
    names = standard_problems()
    return next((names[base] for base in kind.__mro__ if base in names), None)
