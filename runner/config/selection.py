"""Which problems a sweep covers, and which of the named instances go to each."""

from fnmatch import fnmatchcase

from problems.errors import InputError
from runner.config import values
from runner.config.library import Library
from runner.config.trees import Tree


def select_instances(settings: Tree, library: Library) -> dict[str, tuple[str, ...]]:
    """The top-level `problem` and `instances` narrow or replace the experiment's own."""
    listed = {
        name: _specs(f"problems.{name}.instances", part.get("instances"))
        for name, part in settings["problems"].items()
    }
    if (chosen := settings.get("problem", {}).get("name")) is not None:
        # An experiment on one problem lends its instances to another.
        lent = next(iter(listed.values())) if len(listed) == 1 else ()
        listed = {name: listed.get(name) or lent for name in values.names("problem", chosen)}
    if selects_nothing(settings):
        raise InputError(
            f"Say what to run: +experiment=NAME ({', '.join(library.files('experiment'))}), or "
            "problem=NAME with 'instances=[...]'. See python -m runner --help."
        )
    wanted = _specs("instances", settings.get("instances"))
    if not wanted:
        return listed
    selected: dict[str, list[str]] = {name: [] for name in listed}
    for spec in wanted:
        matches = {name: _matching(spec, specs) for name, specs in listed.items()}
        if not any(matches.values()):
            if chosen is None and len(listed) > 1:
                raise _unclaimed(spec, listed)
            matches = {name: [spec] for name in listed}
        for name, specs in matches.items():
            selected[name] += specs
    if chosen is not None:  # A problem that was asked for by name is never dropped.
        selected = {name: specs or list(wanted) for name, specs in selected.items()}
    return {name: tuple(dict.fromkeys(specs)) for name, specs in selected.items() if specs}


def selects_nothing(settings: Tree) -> bool:
    return not settings["problems"] and settings["problem"].get("name") is None


def _specs(key: str, value: object) -> tuple[str, ...]:
    return () if value is None else values.names(key, value)


def _matching(pattern: str, specs: tuple[str, ...]) -> list[str]:
    folded = pattern.casefold()
    return [spec for spec in specs if spec == pattern or fnmatchcase(spec.casefold(), folded)]


def _unclaimed(spec: str, listed: dict[str, tuple[str, ...]]) -> InputError:
    known = [name for specs in listed.values() for name in specs]
    return InputError(
        f"{InputError.unknown('instance', spec, known)} The experiment spans "
        f"{', '.join(listed)}: for an instance that it does not list, add problem=NAME."
    )
