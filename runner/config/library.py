"""The YAML files that can be chosen by name: the built-in ones and the user's."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Self

from problems.errors import InputError

# By path, since importing `conf` could find a folder of the user's.
BUILT_IN = Path(__file__).resolve().parents[2] / "conf"

_GROUPS = ("algorithm", "executor", "experiment", "problem", "protocol")


@dataclass(frozen=True)
class Library:
    user_folders: tuple[Path, ...] = ()

    @classmethod
    def including(cls, folders: Iterable[str | PathLike[str]]) -> Self:
        paths = [Path(folder).expanduser() for folder in folders]
        for path in paths:
            if not path.is_dir():
                raise InputError(
                    f"--config-dir {path}: no such folder. Name the folder that holds your "
                    "problem/, algorithm/ or experiment/ folder."
                )
        resolved = dict.fromkeys(path.resolve() for path in paths)
        library = cls(tuple(path for path in resolved if path != BUILT_IN))
        library._refuse_clashes()
        return library

    @property
    def folders(self) -> tuple[Path, ...]:
        return (BUILT_IN, *self.user_folders)

    def files(self, group: str) -> dict[str, Path]:
        found: dict[str, Path] = {}
        for folder in self.folders:
            for name, path in _files_in(folder / group).items():
                found.setdefault(name, path)
        return found

    def file(self, group: str, name: str) -> Path:
        files = self.files(group)
        if name not in files:
            raise self.unknown(group, name, files)
        return files[name]

    def unknown(self, group: str, name: str, choices: Iterable[str]) -> InputError:
        """The error for a name without a file, which points at a misplaced one."""
        message = str(InputError.unknown(group, name, choices))
        for folder in (*self.user_folders, Path(), Path("conf")):
            for suffix in (".yaml", ".yml"):
                for path in (folder / group / f"{name}{suffix}", folder / f"{name}{suffix}"):
                    if path.is_file():
                        return InputError(
                            f"{message} To use {path}, it must be {group}/{name}.yaml "
                            f"inside a folder that you pass as --config-dir, such as {folder}."
                        )
        return InputError(message)

    def _refuse_clashes(self) -> None:
        """Hydra would take the first of two files in silence."""
        for group in _GROUPS:
            taken = self.files(group)
            for folder in self.user_folders:
                for name, path in _files_in(folder / group).items():
                    if path != taken[name] and path.read_bytes() != taken[name].read_bytes():
                        raise InputError.at(
                            path, None, f"the name {name!r} is taken by {taken[name]}. Rename it."
                        )


def _files_in(folder: Path) -> dict[str, Path]:
    # Editors and archivers leave hidden companions, such as ._mine.yaml.
    paths = sorted(folder.glob("[!.]*.yaml"))
    return {path.stem: path for path in paths if path.is_file()}
