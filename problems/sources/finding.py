"""From what a user lists under `instances` to named instances."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from problems.data.read_options import NO_OPTIONS, ReadOptions
from problems.errors import InputError
from problems.instance import Instance
from problems.problem import Problem
from problems.sources.catalogue.advice import advise
from problems.sources.catalogue.entries import entries
from problems.sources.catalogue.lookup import Catalogue
from problems.sources.files import find_files, select
from problems.sources.generators.spec import generate

_Read = Callable[[Path], list[Instance]]


@dataclass(frozen=True)
class Found:
    """The instances that were found, and the names that had to be left out."""

    instances: list[Instance]
    left_out: dict[str, str]
    """A short reason for each catalogue name whose file is unavailable."""

    def advice(self) -> str:
        """What was left out and how to get it, in a few lines. Empty if nothing was."""
        return advise(self.left_out)


@dataclass(frozen=True)
class _Located:
    instance: Instance
    path: Path | None = None
    """Absolute. None where the name is fixed, as in the catalogue."""


def find_instances(
    problem_name: str,
    problem_class: type[Problem],
    specs: Sequence[str],
    format: str | None = None,
    options: ReadOptions = NO_OPTIONS,
) -> Found:
    """The instances in the order given, each once, and with distinct names.

    `format` and `options` apply to the user's own files, whose faults come before any download.
    """
    catalogue = Catalogue(problem_name, problem_class.data_type)
    read = _reading_once(problem_class, format, options)
    by_spec = {
        spec: _resolve(spec, problem_class, catalogue, read)
        for spec in dict.fromkeys(specs)
        if spec not in catalogue
    }
    names = [spec for spec in specs if spec in catalogue]
    loaded, left_out = catalogue.load(names, _reading_once(problem_class, None, NO_OPTIONS))
    by_spec |= {name: [_Located(instance)] for name, instance in loaded.items()}
    distinct: dict[object, _Located] = {}
    for spec in specs:
        for located in by_spec.get(spec, []):
            key = id(located.instance) if located.path else located.instance.name
            distinct.setdefault(key, located)
    return Found(_name_apart(list(distinct.values())), left_out)


def _reading_once(problem_class: type[Problem], format: str | None, options: ReadOptions) -> _Read:
    parsed: dict[str, list[Instance]] = {}

    def read(path: Path) -> list[Instance]:
        if (real := os.path.realpath(path)) not in parsed:
            with options.applied():
                parsed[real] = problem_class.read(path, format)
        return parsed[real]

    return read


def _resolve(
    spec: str, problem_class: type[Problem], catalogue: Catalogue, read: _Read
) -> list[_Located]:
    generator = problem_class.generators.get(spec.partition(":")[0])
    if generator and (":" in spec or not os.path.lexists(spec)):
        return [_Located(generate(spec, generator))]
    paths, selector = find_files(spec)
    if not paths:
        raise _not_found(spec, problem_class, catalogue)
    return [
        _Located(instance, path.absolute())
        for path in paths
        for instance in select(path, read(path), selector)
    ]


def _not_found(spec: str, problem_class: type[Problem], catalogue: Catalogue) -> InputError:
    if entry := entries().get(spec.lower()):
        return InputError(f"Instance {spec!r} is for another problem ({entry.collection.title}).")
    if any(wildcard in spec for wildcard in "*?["):
        return InputError(f"No file matches {spec!r}, looking from {Path.cwd()}.")
    stem, colon, _ = spec.partition(":")
    path = Path(stem)
    if os.sep in stem or path.suffix[1:].isalpha():
        siblings = [str(path.with_name(p.name)) for p in path.parent.glob("*") if path.name]
        return InputError(f"{InputError.unknown('file', stem, siblings)} Looked from {Path.cwd()}.")
    if colon:
        return InputError.unknown("generator or file", stem, problem_class.generators)
    known = catalogue.entries or entries()
    choices = [*(entry.name for entry in known.values()), *problem_class.generators]
    unknown = InputError.unknown("instance", spec, choices)
    return InputError(f"{unknown} It is no file, and not in `python -m runner instances list`.")


def _name_apart(found: list[_Located]) -> list[Instance]:
    """Lengthen the names that clash by ever more of their paths."""
    alternatives = [_longer_names(located, place) for place, located in enumerate(found, 1)]
    names = [located.instance.name for located in found]
    while clashes := {name for name, count in Counter(names).items() if count > 1}:
        names = [
            next(longer) if name in clashes and located.path else name
            for name, longer, located in zip(names, alternatives, found, strict=True)
        ]
    return [replace(each.instance, name=name) for each, name in zip(found, names, strict=True)]


def _longer_names(located: _Located, place: int) -> Iterator[str]:
    name, parts = located.instance.name, located.path.parts[1:] if located.path else ()
    stem, colon, number = name.partition(":")
    suffix = colon + number if parts[-1].startswith(stem) else f":{name}"
    for depth in range(1, len(parts) + 1):
        yield "/".join(parts[-depth:]) + suffix
    yield f"{name}#{place}"
