"""What the user should hear before a sweep starts."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from problems.instance import Instance

Tell = Callable[[str], None]

_MOST_NAMES = 3
_MOST_NOTES = 8


def some_of(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {rest} more" if rest > 0 else "")


def instance_notes(instances: Iterable[Instance]) -> list[str]:
    """One line for a note that many instances share."""
    names: dict[str, list[str]] = defaultdict(list)
    for instance in instances:
        for note in instance.notes:
            names[note].append(instance.name)
    lines = [f"{some_of(sharing)}: {note}" for note, sharing in names.items()]
    if len(lines) > _MOST_NOTES:
        rest = len(lines) - _MOST_NOTES + 1
        lines[-rest:] = [f"{rest} more notes: `python -m runner instances inspect` shows each."]
    return lines
