"""Making sure that `problems` and `algorithms` mean our packages, and not files of the user's."""

import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_PACKAGES = ("problems", "algorithms")


def claim_packages() -> None:
    """Import ours ahead of the user's. If theirs is in use already, say which file it is."""
    for name in _PACKAGES:
        if (module := sys.modules.get(name)) is not None:
            place = Path(next(iter(getattr(module, "__path__", ())), module.__file__ or name))
            if place.resolve() != _ROOT / name:
                raise ImportError(
                    f"Your {place} was imported as {name!r}, which is also the name of a package "
                    f"of compset-runner. Rename it to my_{place.name}, say, change its imports, "
                    "and restart Python."
                )
    for name in _PACKAGES:
        if name not in sys.modules and _is_hidden(name):
            spec = PathFinder.find_spec(name, [str(_ROOT)])
            assert spec and spec.loader
            sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(sys.modules[name])


def import_path() -> list[str]:
    """`sys.path` for a child process. Folders that would hide our packages come after ours."""
    folders = [Path(entry).resolve() for entry in sys.path]
    hiding = [folder for folder in folders if folder != _ROOT and _holds_namesake(folder)]
    others = [folder for folder in folders if folder not in hiding]
    return list(map(str, [*others, _ROOT, *hiding] if hiding else others))


def _is_hidden(name: str) -> bool:
    spec = find_spec(name)
    return not (spec and spec.origin and Path(spec.origin).resolve().parent == _ROOT / name)


def _holds_namesake(folder: Path) -> bool:
    return any(PathFinder.find_spec(name, [str(folder)]) for name in _PACKAGES)
