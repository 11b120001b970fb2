"""A plug-in's source files: their hash, and the modules that they import."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path


def hash_of_files(files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        # Git may check the same file out with other line ends.
        digest.update(hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest())
    return digest.hexdigest()


@cache
def imported_names(source: bytes) -> tuple[str, ...]:
    """Every name that may be a module, sorted: `from a import b` gives `a` and `a.b`."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return ()  # Importing the file reports it, with the line.
    names: set[str] = set()
    for node in _statements(tree):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            parent = node.module or ""
            names |= {parent, *(f"{parent}.{alias.name}".lstrip(".") for alias in node.names)}
    return tuple(sorted(names - {""}))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """The statements that can run. Expressions are most of a tree, and import nothing."""
    children: Iterable[ast.AST] = ast.iter_child_nodes(node)
    if isinstance(node, ast.If) and ast.unparse(node.test).rpartition(".")[2] == "TYPE_CHECKING":
        children = node.orelse
    for child in children:
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)
