"""The catalogue's files on this machine: in the user's folders, or downloaded before."""

import hashlib
import os
from collections import defaultdict
from functools import cached_property
from pathlib import Path

from problems.errors import InputError
from problems.formats import read_instances
from problems.formats.text.source import split_name
from problems.sources.cache_folder import cache_folder
from problems.sources.catalogue.entries import Entry, fingerprint


def download_folder() -> Path:
    return cache_folder() / "instances"


def user_folders() -> list[Path]:
    listed = os.environ.get("RUNNER_INSTANCES", "").split(os.pathsep)
    return [Path(folder).expanduser() for folder in listed if folder]


def has_checksum(path: Path, sha256: str) -> bool:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest() == sha256
    except OSError:
        return False


class Shelf:
    """Finds the catalogue's files on this machine. It looks through the folders only once."""

    def find(self, entry: Entry) -> Path | None:
        """A file with the entry's content. A user's file that only has its name is an error."""
        namesakes = self._by_stem.get(split_name(Path(entry.file))[0].lower(), [])
        for path in namesakes:
            if has_checksum(path, entry.sha256):
                return path
        for path in namesakes:
            if holds(path, entry):
                return path
        for path in namesakes:
            # A damaged download counts as missing, and is replaced by the next one.
            if path.name == entry.file and path.parent != download_folder():
                cause = (
                    f"this is not the catalogue's {entry.name}: its SHA-256 and its content "
                    "differ. Replace or remove it, or give its path to run it as it is."
                )
                raise InputError.at(path, None, cause)
        return None

    @cached_property
    def _by_stem(self) -> dict[str, list[Path]]:
        paths, visited = defaultdict(list), set()
        for root in (*user_folders(), download_folder()):
            for folder, subfolders, names in os.walk(root, followlinks=True):
                if (real := os.path.realpath(folder)) in visited:
                    subfolders.clear()
                    continue
                visited.add(real)
                subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
                for name in sorted(names):
                    paths[split_name(Path(name))[0].lower()].append(Path(folder, name))
        return paths


def holds(path: Path, entry: Entry) -> bool:
    """Whether the file has the entry's data, however it was saved."""
    try:
        instances = read_instances(path, entry.collection.data_type)
    except InputError:
        return False
    return any(
        fingerprint(instance.data, "weights" in dict(entry.collection.needs)) == entry.fingerprint
        and (len(instances) == 1 or instance.name.lower() == entry.name.lower())
        for instance in instances
    )
