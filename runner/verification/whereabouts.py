"""Where the files that a stored config names may be, now that its folder has moved."""

import json
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from problems.errors import InputError
from problems.sources.files import find_files
from runner.config.snapshot import Move, with_paths
from runner.config.yaml_files import resolved

SOURCES, PACKED = "sources", "packed.json"
"""In a packed folder: the user's files, and the name of the folder that `sources` stands for."""


def possible_moves(config_yaml: str, folder: Path) -> Iterator[Move]:
    """The likeliest first. A wrong guess does no harm, since the cells' ids show it up."""
    folder = folder.resolve()
    if (folder / PACKED).is_file():
        yield partial(mirrored, _packed_root(folder), folder / SOURCES)
    settings, origin = with_paths(config_yaml)
    working = Path(origin["working_folder"])
    output = (working / resolved({"": settings["output"]})[""]).resolve()
    if output not in (folder, folder.parent):  # The second is a tuning's.
        for old, new in ((output, folder), (output, folder.parent), (working, Path.cwd())):
            if (move := partial(_moved_with, old, new))(str(working)) != str(working):
                yield move
    yield str


def mirrored(root: Path, copy: Path, path: str) -> str:
    """The path's place in a copy of `root`."""
    return str(copy / Path(path).relative_to(root)) if Path(path).is_relative_to(root) else path


def _moved_with(old: Path, new: Path, path: str) -> str:
    """The path as it lies from `new`, if there is anything there."""
    moved = os.path.normpath(new / os.path.relpath(path, old))
    return moved if os.path.lexists(moved) or find_files(moved)[0] else path


def _packed_root(folder: Path) -> Path:
    try:
        return Path(json.loads((folder / PACKED).read_bytes())["root"])
    except (OSError, ValueError, TypeError, KeyError) as error:
        raise InputError.at(folder / PACKED, None, "is damaged. Unpack it again.") from error
