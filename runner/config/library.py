"""The YAML files that can be chosen by name: the built-in ones and the user's.

A user's file wins a name. The built-in is then `builtin-NAME`, and built-in files go on using it.
"""

import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

from problems.errors import InputError
from runner.console import say
from runner.request.component import HIDDEN

# By path, since importing `conf` could find a folder of the user's.
BUILT_IN = Path(__file__).resolve().parents[2] / "conf"

_PLUG_IN_GROUPS = ("algorithm", "experiment", "problem")
_GROUP_NAMED_BY = {
    **dict.fromkeys(("algorithm", "algorithms", "search"), "algorithm"),
    **dict.fromkeys(("problem", "problems", "name"), "problem"),
    "experiment": "experiment",
}


@dataclass(frozen=True)
class Library:
    user_folders: tuple[Path, ...] = ()
    taken: frozenset[tuple[str, str]] = frozenset()
    built_in: Path = BUILT_IN
    objects: Mapping[tuple[str, str], tuple[Any, ...]] = field(default_factory=dict, compare=False)
    """Code from Python, by group and name. Each acts as a user's file, and beats one."""
    revisions: dict[str, str] = field(default_factory=dict, compare=False)
    """For the components that are looked up here: see `Component.revisions`."""
    _keeps: Any = field(default=None, compare=False)
    """The library whose life a copy of the built-in files depends on."""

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
        own = tuple(path for path in resolved if path != BUILT_IN)
        library = cls(own, frozenset(_taken_names(own)))
        return library._giving_way() if library.taken else library

    def holding(self, group: str, name: str, variants: tuple[Any, ...]) -> Self:
        """This library with code from Python under a name."""
        known = self.objects.get((group, name), variants)
        if list(map(id, known)) != list(map(id, variants)):
            raise InputError(f"Two different {group}s are called {name!r}. Rename one.")
        held = replace(self, objects={**self.objects, (group, name): variants}, _keeps=self)
        is_ours = name in _built_in_names(_files_in(BUILT_IN / group))
        if not is_ours or (group, name) in self.taken:
            return held
        say(f"Your {name} takes the name of a built-in {group}, now {HIDDEN}{name}.")
        return replace(held, taken=self.taken | {(group, name)})._giving_way()

    def knowing(self, revisions: Mapping[str, str]) -> Self:
        return replace(self, revisions=dict(revisions), _keeps=self)

    def names(self, group: str) -> list[str]:
        given = (name for own, name in self.objects if own == group)
        return list(dict.fromkeys([*self.files(group), *given]))

    @property
    def folders(self) -> tuple[Path, ...]:
        return (self.built_in, *self.user_folders)

    def files(self, group: str) -> dict[str, Path]:
        found: dict[str, Path] = {}
        for folder in self.folders:
            for name, path in _files_in(folder / group).items():
                found.setdefault(name, path)
        return found

    def file(self, group: str, name: str) -> Path:
        files = self.files(group)
        if name not in files:
            raise self.unknown(group, name, self.names(group))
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

    def built_in_name(self, group: str, name: str) -> str:
        """The name that still means the built-in, whatever the user's files are called."""
        if (group, name) in self.taken:
            return HIDDEN + name
        if group == "algorithm" and name not in (ours := _files_in(BUILT_IN / group)):
            for outer in ours:
                if (inner := name.removeprefix(f"{outer}_")) in ours:
                    return "_".join(self.built_in_name(group, each) for each in (outer, inner))
        return name

    def with_built_in_names(self, settings: Any, group: str = "") -> Any:
        """A built-in file's settings, with each name in them meaning a built-in."""
        if isinstance(settings, list):
            return [self.with_built_in_names(item, group) for item in settings]
        if not isinstance(settings, dict):
            return self.built_in_name(group, settings) if isinstance(settings, str) else settings
        renamed = {}
        for key, value in settings.items():
            word = str(key).rpartition("/")[2]  # As in `override /problem`.
            named = group if key == "defaults" else _GROUP_NAMED_BY.get(word, "")
            if key in ("algorithm", "problems") and isinstance(value, dict):
                value = {self.built_in_name(named, name): own for name, own in value.items()}
            renamed[key] = self.with_built_in_names(value, named)
        return renamed

    def _giving_way(self) -> Self:
        """Switch to a copy of our files in which no name clashes: Hydra takes the first of two."""
        import yaml  # Most commands, and --help, never get here.

        copy = replace(self, built_in=Path(tempfile.mkdtemp(prefix="runner-conf-")))
        weakref.finalize(copy, shutil.rmtree, copy.built_in, ignore_errors=True)
        for path in BUILT_IN.rglob("[!.]*.yaml"):
            folder, text = path.parent.relative_to(BUILT_IN), path.read_text(encoding="utf-8")
            settings = yaml.safe_load(text)
            if (renamed := self.with_built_in_names(settings, folder.name)) != settings:
                comments = [line for line in text.splitlines(True) if line.startswith("#")]
                text = "".join(comments) + yaml.safe_dump(renamed, sort_keys=False)
            (copy.built_in / folder).mkdir(parents=True, exist_ok=True)
            name = self.built_in_name(folder.name, path.stem)
            (copy.built_in / folder / f"{name}.yaml").write_text(text, encoding="utf-8")
        return copy


def _taken_names(user_folders: Iterable[Path]) -> Iterator[tuple[str, str]]:
    """Each group and name that means a user's file, and would otherwise mean a built-in."""
    for group in (*_PLUG_IN_GROUPS, "executor", "protocol"):
        ours = _files_in(BUILT_IN / group)
        first = {} if group in _PLUG_IN_GROUPS else dict(ours)
        first.pop("slurm", None)  # Users' executors had this name before ours did.
        for folder in user_folders:
            for name, path in _files_in(folder / group).items():
                if first.setdefault(name, path).read_bytes() != path.read_bytes():
                    cause = f"the name {name!r} is taken by {first[name]}. Rename it."
                    raise InputError.at(path, None, cause)
        for name, path in _clashes(ours, first).items():
            say(f"Your {path} takes the name of a built-in {group}, now {HIDDEN}{name}.")
            yield group, name


def _clashes(ours: dict[str, Path], theirs: dict[str, Path]) -> dict[str, Path]:
    """Names that both sides have, as a file or as `<wrapper>_<inner>`, with the user's file."""
    own = {
        name: path
        for name, path in theirs.items()
        if name not in ours or path.read_bytes() != ours[name].read_bytes()
    }
    if not own:
        return {}
    built_in = _built_in_names(ours)
    through_wrapping = {
        f"{outer}_{inner}": own.get(outer) or own[inner]
        for outer in _wrappers(ours | own)
        for inner in ours | own
        if (outer in own or inner in own) and f"{outer}_{inner}" in ours
    }
    return {name: path for name, path in (through_wrapping | own).items() if name in built_in}


def _built_in_names(ours: dict[str, Path]) -> set[str]:
    return {*ours, *(f"{outer}_{inner}" for outer in _wrappers(ours) for inner in ours)}


def _wrappers(files: dict[str, Path]) -> list[str]:
    return [name for name, path in files.items() if b"\nsearch:" in b"\n" + path.read_bytes()]


def _files_in(folder: Path) -> dict[str, Path]:
    # Editors and archivers leave hidden companions, such as ._mine.yaml.
    paths = sorted(folder.glob("[!.]*.yaml"))
    return {path.stem: path for path in paths if path.is_file()}
