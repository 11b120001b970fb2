"""Messages about a command's progress. They go to stderr, which leaves stdout to its result."""

import sys
from collections.abc import Sequence
from contextlib import suppress

from runner.text import printable


def say(message: str) -> None:
    with suppress(OSError):  # A closed terminal or a full log must not end a sweep.
        sys.stderr.write("".join(f"{printable(line)}\n" for line in message.split("\n")))
        sys.stderr.flush()


def some_of(names: Sequence[str], most: int = 3) -> str:
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")
