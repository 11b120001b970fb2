"""Tells when code has changed, for the kernel cache and for the runs of a plug-in.

Numba's own cache looks at the caller's file alone, and misses an edit to a callee or a constant.
"""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

_OUR_PACKAGES = ("algorithms.", "problems.")
_VERSIONED = {*sys.stdlib_module_names, "numba", "numpy"}
"""The cache is keyed by the versions of these."""


def hash_of_files(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        # Git may check the same file out with other line ends.
        digest.update(hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest())
    return digest.hexdigest()


def source_hash(module_name: str) -> str | None:
    """A hash of a module with all that it imports from us or from its own folder.

    None if the module has no file, as in a notebook.
    """
    root = _file_of(module_name)
    if root is None:
        return None
    files: dict[str, Path] = {}
    pending = [module_name]
    while pending:
        name = _home_of(pending.pop())
        file = None if name in files else _file_of(name)
        if file and (name.startswith(_OUR_PACKAGES) or file.is_relative_to(root.parent)):
            files[name] = file
            package = sys.modules[name].__package__ or ""
            # What a function imports is loaded in one process and not in the next.
            imported = imported_names(file.read_bytes(), package, in_functions=False)
            pending += [each for each in imported if each.partition(".")[0] not in _VERSIONED]
    return hash_of_files(file for _, file in sorted(files.items()))


def _home_of(name: str) -> str:
    """The module behind a name that came through one of our front doors, or else the name."""
    package, _, member = name.rpartition(".")
    homes = getattr(sys.modules.get(package), "HOMES", {}) if f"{package}." in _OUR_PACKAGES else {}
    return str(homes.get(member, name))


def _file_of(module_name: str) -> Path | None:
    file = getattr(sys.modules.get(module_name), "__file__", None)
    return Path(file) if file and file.endswith(".py") and Path(file).is_file() else None


@cache
def imported_names(source: bytes, package: str = "", *, in_functions: bool) -> tuple[str, ...]:
    """Every name that may be a module, sorted: `from a import b` gives `a` and `a.b`."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return ()  # Importing the file reports it, with the line.
    names: set[str] = set()
    for node in _statements(tree, in_functions):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            anchor = package.rsplit(".", node.level - 1)[0] if node.level else ""
            parent = _dotted(anchor, node.module)
            names |= {parent, *(_dotted(parent, alias.name) for alias in node.names)}
    return tuple(sorted(names - {""}))


def _statements(node: ast.AST, in_functions: bool) -> Iterator[ast.AST]:
    """The statements that can run. Expressions are most of a tree, and import nothing."""
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and not in_functions:
        return
    children: Iterable[ast.AST] = ast.iter_child_nodes(node)
    if isinstance(node, ast.If) and ast.unparse(node.test).rpartition(".")[2] == "TYPE_CHECKING":
        children = node.orelse
    for child in children:
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child, in_functions)


def _dotted(*parts: str | None) -> str:
    return ".".join(filter(None, parts))
