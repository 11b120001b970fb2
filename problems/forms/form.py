"""What all forms share, and the standard problems that have one."""

import pkgutil
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from importlib import import_module
from typing import Any, ClassVar, NamedTuple

from problems.constraints.space import Space
from problems.data.rules import Rules
from problems.problem import Kernel, Problem, Subset


class Restriction(NamedTuple):
    """A standard problem on a space's free elements, whose objective is in units of U."""

    form: "Form"
    offset: int
    """As in a `Reduction`, like `may_gain`."""
    space: Space
    """Its sizes and start are left for the search to keep."""
    lift: Callable[[Subset], Subset] | None = None
    """In place of `space.whole`, if the form has further elements."""
    may_gain: bool = False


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

    def specialist_kernel(self) -> Kernel | None:
        """The kernel that scores a specialist's starts. Its class must not depend on the size.

        What fixed elements leave of an instance would otherwise have to be compiled anew.
        """
        return self.kernel(True)

    def implied(self, space: Space) -> Space | None:
        """The space with all that its fixed elements force. None if they break a rule."""
        return space

    def restrictions(self, space: Space, toll: int = 0) -> Iterator[Restriction]:
        """What is left to decide in an implied space, as smaller standard problems.

        With a toll, each member adds about that much to U, which steers the size.
        """
        return iter(())

    def absorbing(self, rules: Rules) -> "Form | None":
        """A problem of this form that holds the rules as well, if it can. Its objective is in U."""
        return None

    def objective_is_size(self) -> bool:
        """Whether all feasible subsets of one size are equally good."""
        return False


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


def standard_class(kind: type[Problem]) -> Any:
    """The standard problem that this class is, or is derived from most directly, or None."""
    return next((base for base in kind.__mro__ if base in standard_problems()), None)


def standard_name(kind: type[Problem]) -> str | None:
    return standard_problems().get(standard_class(kind))
