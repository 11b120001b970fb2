"""The part of a stored config that still has runs in its folder, which a package repeats."""

from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from problems.errors import InputError
from problems.sources.files import find_files
from runner.planning.algorithms import build_algorithms
from runner.request.component import Component
from runner.request.request import GivenInstance

Left = list[Path] | None
"""Of an entry of `instances`, the files that have stored runs. None for the whole entry."""


@dataclass
class Share:
    """One problem's part."""

    instances: dict[int, Left]
    """By their places in its list, the entries that have stored runs."""
    algorithms: list[Component] = field(default_factory=list)
    """Those that it plans stored runs for, which no later config does."""
    values: dict[tuple[str, str], set[int]] = field(default_factory=dict)
    """By section and parameter, the places in its list of the values that are in use."""

    def add(self, algorithm: Component, stored_params: Set[str]) -> None:
        self.algorithms.append(algorithm)
        is_whole = _params(algorithm) <= stored_params
        for part in algorithm.parts():
            for name, listed in part.parameters.items():
                if isinstance(listed, list):
                    places = set(range(len(listed)))
                    used = places if is_whole else set(_used(algorithm, part, name, stored_params))
                    self.values.setdefault((part.section, name), set()).update(used or places)


def files_left(entry: str | GivenInstance, is_dropped: Callable[[Any], bool]) -> Left:
    """What is left of an entry of `instances`. An empty list if nothing is."""
    files, selector = find_files(str(entry))
    if len(files) < 2 or selector:
        return [] if is_dropped(entry) else None
    left = [file.absolute() for file in files if not is_dropped(str(file.absolute()))]
    return left if len(left) < len(files) else None


def _used(algorithm: Component, part: Component, name: str, stored: Set[str]) -> Iterator[int]:
    """The places of the values that some stored variant has. A list that is one value has none."""

    def with_only(each: Component, value: Any) -> Component:
        own = {name: [value]} if each is part else {}
        inner = tuple(with_only(inner, value) for inner in each.inner)
        return replace(each, parameters=each.parameters | own, inner=inner)

    for place, value in enumerate(part.parameters[name]):
        if _params(with_only(algorithm, value)) & stored:
            yield place


def _params(algorithm: Component) -> set[str]:
    try:
        return {spec.params for spec in build_algorithms([algorithm])}
    except InputError:
        return set()
