"""Where downloads and compiled kernels are kept between commands."""

import os
from pathlib import Path


def cache_folder() -> Path:
    """`RUNNER_CACHE`, or `compset-runner` in the user's cache. It may not exist yet."""
    if chosen := os.environ.get("RUNNER_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "compset-runner"
