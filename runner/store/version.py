"""The refusal to touch results that a later release wrote."""

from pathlib import Path

from problems.errors import InputError
from runner.store.schema import FORMAT_VERSION


def refuse_newer(path: Path, version: int) -> None:
    if version > FORMAT_VERSION:
        raise InputError.at(
            path,
            None,
            f"has format version {version}, and this release knows only up to {FORMAT_VERSION}. "
            "Nothing was changed. Upgrade compset-runner, or choose another output folder.",
        )
