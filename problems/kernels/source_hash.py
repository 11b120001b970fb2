"""Tells when compiled code has gone stale.

Numba's own cache looks at the caller's file alone, and misses an edit to a callee or a constant.
"""

import hashlib
import sys
from pathlib import Path

from problems.kernels.imported_names import imported_names

_OUR_PACKAGES = ("algorithms.", "problems.")
_VERSIONED = {*sys.stdlib_module_names, "numba", "numpy"}
"""The cache is keyed by the versions of these."""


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
            package = sys.modules[name].__package__ or ""
            # What a function imports is loaded in one process and not in the next.
            imported = imported_names(sources[name], package, in_functions=False)
            pending += [each for each in imported if each.partition(".")[0] not in _VERSIONED]
    return hashlib.sha256(b"".join(source for _, source in sorted(sources.items()))).hexdigest()


def _file_of(module_name: str) -> Path | None:
    file = getattr(sys.modules.get(module_name), "__file__", None)
    return Path(file) if file and file.endswith(".py") and Path(file).is_file() else None
