"""What an entry point's machine code depends on: the bytecode and the constants that it reaches.

Numba's own cache looks at the caller's file alone, and misses an edit to a callee or a constant.
"""

import hashlib
import sys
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
        self.functions: dict[FunctionType, str] = {}
        """Each function that is reached, with its own code and constants as text."""
        self.is_complete = True
        """False if it reaches something, such as an overload, whose changes cannot be seen."""
        self._places: dict[Any, int] = {entry: 0}
        self._references: list[int] = []
        self._names: set[str] = set()
        arguments, count = self._text(shape, ()), 0
        while count < len(self._places):  # A new name may reach a method of an earlier class.
            count = len(self._places)
            for each in list(self._places):
                self._visit(each)
        self.digest = digest([arguments, [*self.functions.values()], self._references])

    def _visit(self, reached: Any) -> None:
        if isinstance(reached, type):
            for owner in filter(marked.__contains__, reached.__mro__):
                for name, method in vars(owner).items():
                    if name in self._names and isinstance(method, FunctionType):
                        self._refer_to(method)
        elif reached not in self.functions:
            names, scope = _names_in(reached.__code__), reached.__globals__
            self._names.update(names)
            values = [(name, scope[name]) for name in names if name in scope]
            values += [cell.cell_contents for cell in reached.__closure__ or ()]
            own = reached.__qualname__, bytecode(reached.__code__), reached.__defaults__
            self.functions[reached] = self._text((own, *values), names)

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
        self._references.append(self._places.setdefault(reached, len(self._places)))
        return str(reached.__qualname__)


def bytecode(code: CodeType) -> tuple[Any, ...]:
    """The code without its docstring, and without its line numbers unless an error names them."""
    instructions = set(zip(code.co_code[::2], code.co_code[1::2], strict=True))
    constants = [_constant(each) for each in code.co_consts]
    if (opmap["LOAD_CONST"], 0) not in instructions:
        constants[:1] = [""]
    raises = (opmap["RAISE_VARARGS"], 1) in instructions
    lines = (code.co_firstlineno, code.co_linetable) if raises else ()
    return code.co_code, code.co_names, code.co_argcount, tuple(constants), lines


def digest(value: Any) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:24]


def _constant(value: Any) -> Any:
    if isinstance(value, frozenset):
        return tuple(sorted(map(repr, value)))
    return bytecode(value) if isinstance(value, CodeType) else repr(value)


def _names_in(code: CodeType) -> tuple[str, ...]:
    """Of globals and of attributes alike. Telling them apart would take longer than all else."""
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return tuple(dict.fromkeys(sum(inner, code.co_names)))


def _without(names: tuple[str, ...], name: str) -> tuple[str, ...]:
    return tuple(each for each in names if each != name)
