"""Bytes as words, and faults in them as messages."""

from os import PathLike
from typing import Self

from problems.errors import InputError

_LONGEST_QUOTE = 40


class FormatError(InputError):
    """A file contradicts its format."""

    reached = 0
    """The line up to which it did not. The reader that came furthest is likely the right one."""

    @classmethod
    def at(cls, path: str | PathLike[str], line: int | None, message: str) -> Self:
        error = super().at(path, line, message)
        error.reached = line or 0
        return error


class Doubt(FormatError):
    """A file can be read in several ways. The message names the option that picks each."""


def decode(content: bytes) -> str:
    """UTF-8 where that is valid, and otherwise Latin-1, which any bytes are."""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("latin-1")


def quote(text: str, longest: int = _LONGEST_QUOTE) -> str:
    """A piece of a file, short and harmless enough for a terminal."""
    return repr(text if len(text) <= longest else text[:longest] + "...")
