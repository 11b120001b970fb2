"""Specs that name files: a path, a folder, a glob, or one problem of a file of many."""

import glob
import os
import re
from pathlib import Path

from problems.errors import InputError
from problems.instance import Instance

_COMPANIONS = re.compile(
    r"(?i)(readme|licen[cs]e|copying|thumbs\.db|desktop\.ini|__macosx).*|.*(\.(md|pdf|sol)|~)"
)


def find_files(spec: str) -> tuple[list[Path], str | None]:
    """The files, and what follows the colon of `FILE:NAME`. No files if nothing matches."""
    if paths := _expand(spec):
        return paths, None
    pattern, _, selector = spec.rpartition(":")
    return _expand(pattern), selector


def select(path: Path, instances: list[Instance], selector: str | None) -> list[Instance]:
    """The problem with that name, or that number counted from 1."""
    if selector is None:
        return instances
    name = selector.lower().removesuffix(".dat")
    if named := [instance for instance in instances if instance.name.lower() == name]:
        return named
    if re.fullmatch(r"[0-9]{1,9}", selector) and 1 <= int(selector) <= len(instances):
        return [instances[int(selector) - 1]]
    names = (instance.name for instance in instances if ":" not in instance.name)
    unknown = InputError.unknown("problem", selector, names)
    raise InputError.at(path, None, f"{unknown} The numbers run from 1 to {len(instances)}.")


def _expand(pattern: str) -> list[Path]:
    if not pattern:
        return []
    pattern = os.path.expanduser(pattern)  # noqa: PTH111 (Path's raises for an unknown user)
    if os.path.lexists(pattern):
        path = Path(pattern)
        if path.is_dir() and not (inside := _files_in(path)):
            raise InputError.at(path, None, "the folder holds no instance files.")
        return inside if path.is_dir() else [path]
    matches = _in_order(glob.glob(pattern, recursive=True))  # noqa: PTH207 (may be absolute)
    files = (_files_in(path) if path.is_dir() else [path] for path in matches)
    return [path for group in files for path in group if not _COMPANIONS.fullmatch(path.name)]


def _files_in(folder: Path) -> list[Path]:
    def refuse(error: OSError) -> None:
        raise InputError.at(error.filename, None, f"cannot be read: {error.strerror}.")

    def wanted(names: list[str]) -> list[str]:
        return [n for n in names if not n.startswith(".") and not _COMPANIONS.fullmatch(n)]

    found = []
    for parent, subfolders, names in os.walk(folder, onerror=refuse):
        subfolders[:] = wanted(subfolders)
        found += [str(Path(parent, name)) for name in wanted(names)]
    return _in_order(found)


def _in_order(paths: list[str]) -> list[Path]:
    """Sort the paths as people count: g2 comes before g10."""

    def key(path: str) -> tuple[str, str]:
        return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), path), path

    return [Path(path) for path in sorted(paths, key=key)]
