"""Names that are imported from somewhere other than their home: front doors, and former paths."""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    f"{package}.{name}": f"{package}.{folder}.{name}"
    for (package, folder), names in {
        ("problems", "data"): "formula graph items set_system table weighted_formula",
        ("problems", "sources"): "catalogue generators",
        ("algorithms", "operators"): "metropolis mutation restarts subsets utility_array",
        ("algorithms", "run"): "element_set engine outcome random_stream",
    }.items()
    for name in names.split()
}
"""Released paths, which stored configs and users' plug-ins name, and where each is now."""


def front_door(
    package: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. Every command and worker imports the packages."""

    def fetch(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(homes[name]), name)

    return fetch, lambda: sorted({*vars(sys.modules[package]), *homes})


class FormerPaths:
    """Python's import hook for `MOVED`. Both paths give one module, and so the same classes."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        former = ".".join(name.split(".")[:2])
        if former not in MOVED:
            return None
        home = MOVED[former] + name.removeprefix(former)
        return ModuleSpec(name, self, loader_state=home)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)
