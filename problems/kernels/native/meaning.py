"""What an entry point's machine code depends on: the bytecode and the constants that it reaches.

Numba's own cache looks at the caller's file alone, and misses an edit to a callee or a constant.
"""

import hashlib
import sys
from collections.abc import Iterator
from dis import opmap
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from problems.kernels.compiled import marked

_PLAIN = (type(None), bool, int, float, complex, str, bytes, np.generic, np.dtype)
_VERSIONED = {*sys.stdlib_module_names, "numba", "numpy"}
STAND_INS = ("problems.kernels.compiled", "problems.kernels.lanes", "problems.kernels.words")
"""The compiler has its own form of these modules' unmarked functions."""


class Meaning:
    """Leaves out comments, docstrings, paths, and the code that the entry cannot call."""

    def __init__(self, entry: FunctionType, shape: Any) -> None:
        self.bindings: dict[Any, Any] = {}
        """What each function and method stands for in this process, to tell when that changes."""
        self.is_complete = True
        """False if it reaches something, such as an overload, whose changes cannot be seen."""
        self._places: dict[Any, int] = {entry: 0}
        self._texts: list[str] = []
        self._references: list[Any] = []
        self._names: set[str] = set()
        arguments, count = self._text(shape, ()), 0
        while count < len(self._places):  # A new name may reach a method of an earlier class.
            count = len(self._places)
            for each in list(self._places):
                self._visit(each)
        self.digest = digest([arguments, self._texts, [*map(self._places.get, self._references)]])

    def _visit(self, reached: Any) -> None:
        if isinstance(reached, type):
            for owner in filter(marked.__contains__, reached.__mro__):
                for name, method in vars(owner).items():
                    is_new = name in self._names and (owner, name) not in self.bindings
                    if is_new and isinstance(method, FunctionType):
                        self._texts.append(f"{owner.__qualname__}.{name}={self._refer_to(method)}")
                        self.bindings[owner, name] = method
        elif reached not in self.bindings:
            code, scope, first = reached.__code__, reached.__globals__, len(self._references)
            self._names.update(names := _names_in(code))
            values = [(name, scope[name]) for name in _globals_in(code) if name in scope]
            values += [cell.cell_contents for cell in reached.__closure__ or ()]
            self._texts.append(self._text((bytecode(code), reached.__defaults__, *values), names))
            self.bindings[reached] = self._texts[-1], self._references[first:]

    def _text(self, value: Any, names: tuple[str, ...]) -> str:
        """The value as text that is the same in every process. Of a module, `names` count."""
        if isinstance(value, _PLAIN):
            return repr(value)
        if isinstance(value, tuple):
            kind = "" if type(value) is tuple else self._text(type(value), names)
            return f"{kind}({' '.join(self._text(each, names) for each in value)})"
        if isinstance(value, np.ndarray):
            return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
        if isinstance(value, ModuleType):
            return self._module_text(value, names)
        if isinstance(value, type) and issubclass(value, tuple):
            self._refer_to(value)
            bases = [(base.__qualname__, base in marked) for base in value.__mro__]
            return f"{bases}{getattr(value, '_fields', '')}"
        if isinstance(value, FunctionType) and value in marked:
            return self._refer_to(value)
        if hasattr(value, "py_func") and hasattr(value, "targetoptions"):  # From `numba.njit`.
            return f"{self._refer_to(value.py_func)}{value.targetoptions}{value.locals}"
        home = getattr(value, "__module__", None) or type(value).__module__
        is_error = isinstance(value, type) and issubclass(value, Exception)
        is_known = home.partition(".")[0] in _VERSIONED or home in STAND_INS or is_error
        self.is_complete &= is_known and hasattr(value, "__name__")
        return f"{home}.{getattr(value, '__name__', '')}"

    def _module_text(self, module: ModuleType, names: tuple[str, ...]) -> str:
        if module.__name__.partition(".")[0] in _VERSIONED:
            return module.__name__
        used = [name for name in names if hasattr(module, name)]
        # Without its own name, so that a circle of modules ends.
        return repr(
            [(name, self._text(getattr(module, name), _without(names, name))) for name in used]
        )

    def _refer_to(self, reached: Any) -> str:
        self._places.setdefault(reached, len(self._places))
        self._references.append(reached)
        return str(reached.__qualname__)


def bytecode(code: CodeType) -> tuple[Any, ...]:
    """The code without its docstring, and without its line numbers unless an error names them."""
    instructions = set(zip(code.co_code[::2], code.co_code[1::2], strict=True))
    constants = [_constant(each) for each in code.co_consts]
    if (opmap["LOAD_CONST"], 0) not in instructions:
        constants[:1] = [""]
    raises = (opmap["RAISE_VARARGS"], 1) in instructions
    lines = (code.co_firstlineno, code.co_linetable) if raises else ()
    return (
        code.co_code,
        code.co_exceptiontable,
        code.co_names,
        code.co_argcount,
        tuple(constants),
        lines,
    )


def digest(value: Any) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:24]


def _constant(value: Any) -> Any:
    if isinstance(value, frozenset):
        return tuple(sorted(map(repr, value)))
    return bytecode(value) if isinstance(value, CodeType) else repr(value)


def _names_in(code: CodeType) -> tuple[str, ...]:
    """Of globals and of attributes alike."""
    return tuple(dict.fromkeys(name for each in _nested(code) for name in each.co_names))


def _globals_in(code: CodeType) -> list[str]:
    """`dis` would take longer over this than loading a kernel does."""
    names, high = {}, 0
    for each in _nested(code):
        for operation, low in zip(each.co_code[::2], each.co_code[1::2], strict=True):
            if operation == opmap["LOAD_GLOBAL"]:
                names[each.co_names[(high | low) >> 1]] = True
            high = (high | low) << 8 if operation == opmap["EXTENDED_ARG"] else 0
    return list(names)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _without(names: tuple[str, ...], name: str) -> tuple[str, ...]:
    return tuple(each for each in names if each != name)
