"""Where downloads and compiled kernels are kept between commands."""

import os
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


def cache_folder() -> Path:
    """`RUNNER_CACHE`, or `compset-runner` in the user's cache. It may not exist yet."""
    if chosen := os.environ.get("RUNNER_CACHE"):
        return Path(chosen)
    with suppress(OSError, RuntimeError):  # A container's user may have no home at all.
        usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "compset-runner"
        # One that exists is worth reading, even where it cannot be written.
        nearest = next(folder for folder in (usual, *usual.absolute().parents) if folder.exists())
        if nearest == usual or (nearest.is_dir() and os.access(nearest, os.W_OK)):
            return usual
    return _private_temp_folder(tempfile.gettempdir())


@cache
def _private_temp_folder(parent: str) -> Path:
    """A temporary folder that nobody else could have filled, since kernels are code."""
    folder = Path(parent, f"compset-runner-{os.getuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return folder
    return Path(tempfile.mkdtemp(prefix="compset-runner-", dir=parent))
