"""Marks the code that is compiled. The same code also runs as plain Python.

Compiled code lives in `NamedTuple` classes of arrays, numbers, `Scalars` and other such tuples. It
allocates nothing, which spares it Numba's reference counting: make arrays outside, once.
"""

import os
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

_Tree = TypeVar("_Tree")
_Marked = TypeVar("_Marked", bound=Callable[..., Any])

marked: set[Callable[..., Any]] = set()


def compiled(definition: _Marked) -> _Marked:
    """Let compiled code call this function, or the methods of this `NamedTuple` class."""
    marked.add(definition)
    return definition


class Scalars(SimpleNamespace):
    """Numbers that a tuple's methods may change. Each keeps the type of its first value.

    An array of a few lanes counts as a number here. A `Scalars` belongs to one tuple, and holds
    nothing from one run to the next.
    """


class Fixed(int):
    """An int that is built into the machine code, at the price of compiling once per value."""


def rarely(condition: bool) -> bool:
    """The condition, with a hint that lets the compiler keep its registers for the other branch."""
    return condition


def with_local_scalars(tree: _Tree) -> _Tree:
    """The tree. Compiled, a copy whose `Scalars` no array can alias, so they stay in registers."""
    return tree


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """A view of instance data that has one type, and so one machine code, on every executor.

    Arrays from Ray's object store are read-only, and Numba compiles anew for that.
    """
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def is_compilable(tree: Any) -> bool:
    """Whether everything with methods in the tree is marked `@compiled`."""
    if isinstance(tree, tuple):
        if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            return False
        unmarked = hasattr(tree, "_fields") and type(tree) not in marked
        return not unmarked and all(map(is_compilable, tree))
    return isinstance(tree, Scalars | int | float | str | None) or hasattr(tree, "dtype")
