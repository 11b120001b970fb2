"""Writes that a kill, a power cut or a full disk cannot leave half done."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from problems.errors import InputError

STAGING = ".staging"
"""Outside `runs/`, because DuckDB and Polars read every file there, hidden or not."""


def write_durably(folder: Path, name: str, content: bytes | memoryview) -> Path:
    """Make `folder/name` appear whole, or not at all."""
    path = folder / name
    draft = folder / STAGING / uuid.uuid4().hex
    with explaining_write_errors(folder):
        draft.parent.mkdir(parents=True, exist_ok=True)
        path.parent.mkdir(exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        sync_entries(path.parent)
    return path


def discard_drafts(folder: Path) -> None:
    """Remove what a killed writer left. Only the holder of the folder's lock may."""
    for draft in (folder / STAGING).glob("*"):
        if draft.is_dir():
            shutil.rmtree(draft, ignore_errors=True)
        else:
            draft.unlink(missing_ok=True)


@contextmanager
def explaining_write_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cure = "Free some space, then repeat the command."
        else:
            cure = "Choose a folder that you can write to, or mend this one's permissions."
        raise InputError(
            f"Cannot write to {folder}: {error.strerror or error}. "
            f"What is already stored is unharmed. {cure}"
        ) from error


def sync_entries(directory: Path) -> None:
    descriptor = os.open(directory, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno != errno.EINVAL:  # Some network file systems cannot sync a directory.
            raise
    finally:
        os.close(descriptor)
