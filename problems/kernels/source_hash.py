"""Tells when compiled code has gone stale.

Numba's own cache looks at the caller's file alone, and misses an edit to a callee or a constant.
"""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

_IMPORT = re.compile(rb"^from ([\w.]+) import (\([^)]*\)|.*)|^import ([\w.]+)", re.MULTILINE)
_OUR_PACKAGES = ("algorithms.", "problems.")


def source_hash(module_name: str) -> str | None:
    """A hash of a module with all that it imports from us or from its own folder.

    None if the module has no file, as in a notebook.
    """
    root = _file_of(module_name)
    if root is None:
        return None
    sources: dict[str, bytes] = {}
    pending = [module_name]
    while pending:
        name = pending.pop()
        file = None if name in sources else _file_of(name)
        if file and (name.startswith(_OUR_PACKAGES) or file.is_relative_to(root.parent)):
            sources[name] = file.read_bytes()
            pending += _imported_names(sources[name])
    return hashlib.sha256(b"".join(source for _, source in sorted(sources.items()))).hexdigest()


def _file_of(module_name: str) -> Path | None:
    file = getattr(sys.modules.get(module_name), "__file__", None)
    return Path(file) if file and file.endswith(".py") and Path(file).is_file() else None


@cache
def _imported_names(source: bytes) -> list[str]:
    names = []
    for package, members, module in _IMPORT.findall(source):
        parent = (package or module).decode()
        if parent.partition(".")[0] not in {*sys.stdlib_module_names, "numba", "numpy"}:
            names += [parent, *(f"{parent}.{m}" for m in re.findall(r"\w+", members.decode()))]
    return names
