"""The flags that pick cells, which `report` and `drop` share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable

from problems.errors import InputError

_KEYS = ("algorithm", "instance", "problem", "revision")


def add_selection_flags(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "which runs", "A flag may be repeated, and a name may hold * and ?."
    )
    for key in _KEYS:
        group.add_argument(f"--{key}", nargs="+", action="extend", metavar="NAME", default=[])
    group.add_argument(
        "--only",
        nargs="*",
        action="extend",
        metavar="KEY=VALUE",
        help="by any column or parameter, as in tenure=3 or budget=1e4",
    )


def selection_from(options: Namespace) -> dict[str, list[str]]:
    named = [f"{key}={name}" for key in _KEYS for name in getattr(options, key)]
    return by_key("--only", [*named, *(options.only or ())])


def by_key(flag: str, words: Iterable[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for word in words:
        key, sign, value = word.partition("=")
        if not (key and sign):
            raise InputError(f"{flag} takes KEY=VALUE, as in algorithm=ts, but got {word!r}.")
        found.setdefault(key, []).append(value)
    return found
