"""A hash of files that an edit to a comment, a docstring or the layout leaves as it is."""

import ast
import hashlib
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path


def meaning_of_files(files: Iterable[Path]) -> str:
    """Only in Python files can comments be told from code. Any other counts byte for byte."""
    digest = hashlib.sha256()
    for file in files:
        content = file.read_bytes()
        digest.update(hashlib.sha256(_bare(content) if file.suffix == ".py" else content).digest())
    return digest.hexdigest()


@lru_cache(maxsize=64)
def _bare(source: bytes) -> bytes:
    try:
        tree = _WithoutDocstrings().visit(ast.parse(source))
        launcher = source.partition(b"\n")[0] if source.startswith(b"#!") else b""
        return launcher + ast.unparse(tree).encode(errors="backslashreplace")
    except (SyntaxError, ValueError, RecursionError):
        return source


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        return None if isinstance(node.value, ast.Constant) else node
