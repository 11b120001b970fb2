"""Messages about a command's progress. They go to stderr, which leaves stdout to its result."""

import sys
from contextlib import suppress

from runner.analysis.labels import printable


def say(message: str) -> None:
    with suppress(OSError):  # A closed terminal or a full log must not end a sweep.
        sys.stderr.write("".join(f"{printable(line)}\n" for line in message.split("\n")))
        sys.stderr.flush()
