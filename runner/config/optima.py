"""Optima that the user states for their own instances."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from problems.errors import InputError
from runner.config import values
from runner.config.notes import some_of
from runner.config.optima_csv import read_optima_csv
from runner.config.trees import Tree

# An extension starts with a letter: C125.9.clq.gz is the instance C125.9.
_LAST_EXTENSION = re.compile(r"\.[a-z][a-z0-9]*$")


@dataclass
class Optima:
    """Remembers what it was asked, so that a name that matches nothing can be pointed out."""

    stated: dict[tuple[str, str], float]
    """By problem (empty for any) and instance, which may be given by its file's name."""
    source: str = "optima"
    _matched: set[tuple[str, str]] = field(default_factory=set)
    _asked: dict[str, bool] = field(default_factory=dict)

    def __post_init__(self) -> None:
        spellings = [(key, _spellings(key[1])) for key in self.stated]
        self._keys: dict[tuple[str, str], tuple[str, str]] = {key: key for key in self.stated}
        for key, names in spellings:
            for name in names:
                self._keys.setdefault((key[0], name), key)

    def of(self, problem: str, instance: str) -> float | None:
        guesses = (
            (scope, name) for scope in (problem, "") for name in (instance, instance.casefold())
        )
        key = next((self._keys[guess] for guess in guesses if guess in self._keys), None)
        self._asked[instance] = self._asked.get(instance, False) or key is not None
        if key is None:
            return None
        self._matched.add(key)
        return self.stated[key]

    def review(self, typed: Sequence[str], left_out: Sequence[str]) -> list[str]:
        """A file may cover more than this grid, but a name on the command line may not."""
        for name in typed:
            key = ("", name)
            if key in self.stated and key not in self._matched and name not in left_out:
                raise InputError(f"optima: {InputError.unknown('instance', name, self._asked)}")
        unstated = [name for name, found in self._asked.items() if not found]
        spare = [key[1] for key in self.stated if key not in self._matched]
        if not (unstated and spare):
            return []
        return [
            f"{self.source} gives no optimum for {some_of(unstated)}, and names "
            f"{some_of(spare)}, which the grid lacks."
        ]


def read_optima(setting: Tree | str | None) -> Optima:
    if isinstance(setting, str):
        return Optima(read_optima_csv(Path(setting).expanduser()), setting)
    given = {name: value for name, value in (setting or {}).items() if value is not None}
    return Optima({("", name): values.number(f"optima.{name}", given[name]) for name in given})


def _spellings(name: str) -> list[str]:
    spellings = [name.casefold(), re.split(r"[/\\]", name.casefold())[-1]]
    while (shorter := _LAST_EXTENSION.sub("", spellings[-1])) != spellings[-1]:
        spellings.append(shorter)
    return spellings
