"""What a source file imports, for the hashes that must notice an edit to any of it."""

import ast
from collections.abc import Iterable, Iterator
from functools import cache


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
    """Those that can run. Expressions are most of a tree, and import nothing."""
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
