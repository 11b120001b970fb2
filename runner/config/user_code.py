"""Exceptions from a user's code, shown as theirs."""

import traceback
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from problems.errors import InputError


@contextmanager
def blaming(files: Collection[Path], doing: str) -> Iterator[None]:
    """Report what passes up through these files with the traceback from there on."""
    try:
        yield
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        names = {str(file) for file in files}
        frames = error.__traceback__
        while frames is not None and frames.tb_frame.f_code.co_filename not in names:
            frames = frames.tb_next
        is_syntax = isinstance(error, SyntaxError) and error.filename in names
        if frames is None and not is_syntax:
            raise
        trace = "".join(traceback.format_exception(type(error), error, frames)).rstrip()
        raise InputError(f"Your code failed while {doing}:\n{trace}") from error
