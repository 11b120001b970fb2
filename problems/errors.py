"""The error for mistakes that a user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike
from typing import Self

_MOST_CHOICES_LISTED = 16


class InputError(ValueError):
    """A bad file, key or value. The message is complete, so it is shown without a traceback."""

    @classmethod
    def at(cls, path: str | PathLike[str], line: int | None, message: str) -> Self:
        """A fault in a file. The message gives the cause and the cure."""
        place = f"{path}" if line is None else f"{path}, line {line}"
        return cls(f"{place}: {message}")

    @classmethod
    def unknown(cls, kind: str, name: str, choices: Iterable[str]) -> Self:
        """A name that is not among the choices, with the nearest one that is."""
        by_folded_case = {choice.casefold(): choice for choice in sorted(choices)}
        message = f"Unknown {kind} {name!r}."
        if nearest := get_close_matches(name.casefold(), by_folded_case, n=1, cutoff=0.5):
            message += f" Did you mean {by_folded_case[nearest[0]]!r}?"
        if 0 < len(by_folded_case) <= _MOST_CHOICES_LISTED:
            message += f" Choices: {', '.join(by_folded_case.values())}."
        return cls(message)
