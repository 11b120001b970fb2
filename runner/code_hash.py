"""A hash of a function or an object in memory, with all that it reaches of the user's.

It leaves out files, lines, comments and docstrings, so it is the same in another process and in
another cell of a notebook.
"""

import dis
import inspect
import random
import site
import sys
import sysconfig
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from problems.errors import InputError
from problems.problem import Problem
from runner.content_hash import content_hash
from runner.meaning import meaning_of_files
from runner.source_files import hash_of_files

_OUR_PACKAGES = ("algorithms", "problems", "runner")
_SCALARS = (type(None), bool, int, float, complex, str, bytes)
# Whether these appear depends on the layout of the lines, and on the imports in the same cell.
_LAYOUT = ("NOP", "EXTENDED_ARG", "PUSH_NULL")
_CALL_FLAGS = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS | inspect.CO_GENERATOR
# Behind `from random import choice`. Each process seeds them anew.
_GLOBAL_GENERATORS = [getattr(each, "__self__", None) for each in (random.seed, np.random.rand)]
_INHERITED_SINCE = dict.fromkeys(
    ["MaxClique", "VertexCover"], ("utility", "objective", "feasible", "repaired", "kernel")
)
"""Methods that these classes of ours once had themselves. Stored ids hold those names."""


@dataclass(frozen=True)
class CodeHash:
    digest: str
    modules: frozenset[str]
    """The user's own modules that were reached."""
    meaning: str
    """The same, but a module that counts as a file does so without its comments."""


def code_hash(value: Any) -> CodeHash:
    # Even if it comes from an installed package, the function itself counts with its code.
    function = value.func if isinstance(value, partial) else value
    whole = [value, function.__code__ if type(function) is FunctionType else None]
    walk = _Walk(hash_of_files)
    try:
        digest = walk.digest(whole)
        meaning = _Walk(meaning_of_files).digest(whole) if walk.has_read_files else digest
    except RecursionError:
        raise InputError(
            "Your code reaches a value that is nested too deeply to tell whether it has changed. "
            "Keep its data in arrays, lists or dictionaries."
        ) from None
    return CodeHash(digest[:16], frozenset(walk.modules), meaning[:16])


def own_files(module_names: Iterable[str]) -> set[Path]:
    """The files of those among the loaded modules that are the user's own."""
    files = {name: getattr(sys.modules.get(name), "__file__", None) for name in module_names}
    own = (Path(file) for name, file in files.items() if file and _is_own_file(name, file))
    return {path.absolute() for path in own if path.is_file()}


class _Walk:
    def __init__(self, hash_files: Callable[[Iterable[Path]], str]) -> None:
        self.modules: set[str] = set()
        self.has_read_files = False
        self._hash_files = hash_files
        # The value is kept, so that no other takes its id.
        self._seen: dict[int, tuple[Any, str]] = {}

    def digest(self, value: Any) -> str:
        if type(value) in _SCALARS:
            return content_hash(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "cycle"
            parts = self._parts(value)
            pieces = [part if type(part) in _SCALARS else [self.digest(part)] for part in parts]
            self._seen[id(value)] = value, content_hash([type(value).__name__, pieces])
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (list, tuple):
            return list(value)
        if type(value) is dict:
            return [each for pair in value.items() for each in pair]
        if isinstance(value, set | frozenset):
            return sorted(map(self.digest, value))
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return [content_hash(value)]
        if isinstance(value, CodeType):
            return _code_parts(value)
        if isinstance(value, FunctionType):
            return self._function_parts(value)
        if isinstance(value, type):
            return self._class_parts(value)
        if isinstance(value, ModuleType):
            self._is_own(value.__name__)
            return [value.__name__]
        return self._object_parts(value)

    def _function_parts(self, function: FunctionType) -> list[Any]:
        code, scope = function.__code__, function.__globals__
        closed = {}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # Not assigned yet.
                closed[name] = cell.cell_contents
        if not self._is_own(scope.get("__name__")):
            # A library's decorator holds the user's function in its closure.
            return [code.co_qualname, closed]
        used = list(_instructions(code))
        names = (each.argval for each in used if each.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
        reached = {name: scope[name] for name in names if name in scope} | closed
        attributes = sorted({each.argval for each in used if each.opcode in dis.hasname})
        defaults = function.__defaults__, function.__kwdefaults__, vars(function)
        members = self._members([*reached.values()], attributes)
        imported = [each.argval for each in used if each.opname == "IMPORT_NAME"]
        sources = [files and self._hash_files(files) for files in map(_own_source, imported)]
        self.has_read_files |= any(sources)
        return [code, defaults, reached, members, sources]

    def _members(self, values: list[Any], attributes: list[str]) -> list[Any]:
        """What `helpers.name` can stand for, where `helpers` is a module of the user's."""
        members = []
        opened = set()
        for value in values:
            if isinstance(value, ModuleType) and value not in opened:
                opened.add(value)
                if self._is_own(value.__name__):
                    found = [vars(value)[name] for name in attributes if name in vars(value)]
                    members += found
                    values += found
        return members

    def _class_parts(self, kind: type) -> list[Any]:
        if not self._is_own(kind.__module__):
            revision = getattr(kind, "revision", None)
            return [kind.__qualname__, revision if isinstance(revision, int) else None]
        members = {
            name: member
            for name, member in sorted(vars(kind).items())
            if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
        }
        return [kind.__name__, kind.__bases__, members]

    def _object_parts(self, value: Any) -> list[Any]:
        if isinstance(value, partial):
            return [value.func, value.args, dict(sorted(value.keywords.items()))]
        if isinstance(value, MethodType):
            return [_as_released(value), value.__self__]
        if isinstance(value, property):
            return [value.fget, value.fset]
        if isinstance(value, cached_property):
            return [value.func]
        if isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        if any(value is generator for generator in _GLOBAL_GENERATORS):
            return []
        # As under `lru_cache` or `numba.njit`, whose own state is no part of the result.
        if (wrapped := inspect.getattr_static(value, "__wrapped__", None)) is not None:
            return [type(value), wrapped]
        try:
            recipe = value.__reduce_ex__(4)
        except Exception:  # An open file or a lock, say, has no content to tell it by.
            return [type(value)]
        if isinstance(recipe, str):
            return [recipe]
        make, arguments, state, items, pairs = (*recipe, None, None, None)[:5]
        if type(state) is dict:
            state = {key: state[key] for key in state if not _is_left_out(type(value), key)}
        return [make, arguments, state, list(items or ()), list(pairs or ())]

    def _is_own(self, module_name: Any) -> bool:
        name = str(module_name or "__main__")
        module = sys.modules.get(name)
        if name != "__main__" and module is not None:
            places = [getattr(module, "__file__", None), *vars(module).get("__path__", ())]
            if not any(_is_own_file(name, place) for place in places):
                return False
        # The classes that `namedtuple` makes have methods from a module that does not exist.
        if module is not None:
            self.modules.add(name)
        return True


def _as_released(method: MethodType) -> Any:
    """The method's function, under the name that it had before it moved to a base class."""
    function: Any = method.__func__
    if str(getattr(function, "__module__", "")).startswith("problems.forms."):
        for kind in type(method.__self__).__mro__:
            if function.__name__ in _INHERITED_SINCE.get(kind.__name__, ()):
                code = function.__code__.replace(co_qualname=f"{kind.__name__}.{function.__name__}")
                return FunctionType(code, function.__globals__)
    return function


def _is_left_out(kind: type, attribute: Any) -> bool:
    """Whether an attribute is left out. A NetworkX graph gains some by being looked at."""
    name = str(attribute)
    is_lazy = name.endswith("cache__") or isinstance(getattr(kind, name, None), cached_property)
    return is_lazy or (issubclass(kind, Problem) and name in kind.added_attributes)


def _code_parts(code: CodeType) -> list[Any]:
    bytecode: Any = dis.Bytecode(code)
    kept = [each for each in bytecode if each.opname not in _LAYOUT]
    place = partial(bisect_left, [each.offset for each in kept])
    count = code.co_argcount + code.co_kwonlyargcount
    parts: list[Any] = [code.co_varnames[:count], code.co_argcount, code.co_flags & _CALL_FLAGS]
    for each in kept:
        if each.opcode in dis.hasconst:
            argument = code.co_consts[each.arg]
        elif each.opcode in dis.hasjrel:
            argument = place(each.argval)
        else:
            argument = each.argval
        parts += [each.opname.replace("LOAD_METHOD", "LOAD_ATTR"), argument]
    for handler in bytecode.exception_entries:
        parts += map(place, (handler.start, handler.end, handler.target))
    return parts


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """The code's instructions, with those of the functions and comprehensions inside it."""
    for instruction in dis.get_instructions(code):
        yield instruction
        if isinstance(instruction.argval, CodeType):
            yield from _instructions(instruction.argval)


def _own_source(module_name: str) -> list[Path] | None:
    """A module that a function imports when it is called may not be loaded, so its file counts."""
    top, *inner = module_name.split(".")
    try:
        spec = find_spec(top)
    except (ImportError, ValueError):
        return None
    if spec is None or not spec.has_location or not _is_own_file(top, spec.origin):
        return None
    path = Path(str(spec.origin))
    files = [path, path.parent.joinpath(*inner).with_suffix(".py")] if inner else [path]
    return list(filter(Path.is_file, files))


@cache
def _is_own_file(module_name: str, file: str | None) -> bool:
    if file is None or module_name.partition(".")[0] in _OUR_PACKAGES:
        return False
    libraries = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    path = Path(file).resolve()
    if {"site-packages", "dist-packages"} & set(path.parts):
        return False
    return not any(path.is_relative_to(Path(folder).resolve()) for folder in libraries)
