"""`python -m runner`, which is also the `compset-runner` command."""

import gc
import os
import sys
import threading
from contextlib import suppress
from io import TextIOWrapper
from pathlib import Path
from typing import NoReturn

_YOUNG_PER_FULL_COLLECTION = 1000


def run() -> NoReturn:
    # `-m` puts the working folder first on the path, where a user's own algorithms.py or
    # random.py would stand in for the real one.
    # An editable install is not on the path at all, so our own folder is put before it.
    ours = Path(__file__).parents[1]
    if sys.path[0] == str(Path.cwd()) and Path.cwd() != ours:
        sys.path += [str(ours), sys.path.pop(0)]

    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # For names that the locale lacks.

    # Imports and compiling make millions of objects that stay. Each full collection reads them all.
    gc.set_threshold(*gc.get_threshold()[:2], _YOUNG_PER_FULL_COLLECTION)

    from runner.cli import main

    code = main()
    if code and threading.active_count() > 1:
        # All is stored by now. Tearing Python down under a thread that is compiling would crash.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(code)
    gc.freeze()  # Or they would be read several times more on the way out.
    sys.exit(code)


if __name__ == "__main__":
    run()
