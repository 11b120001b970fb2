"""Shows a failure in a user's code as theirs, with their part of the traceback alone."""

import traceback
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from problems.errors import InputError
from problems.function import UtilityError


@contextmanager
def blaming(files: Collection[Path], doing: str) -> Iterator[None]:
    """Report what passes up through these files, with the traceback from there on."""
    try:
        yield
    except InputError:
        raise
    except UtilityError as error:
        trace = error.__cause__ and _traceback_from(files, error.__cause__)
        raise InputError(f"{error}\n{trace}" if trace else str(error)) from error
    except (Exception, SystemExit) as error:
        if (trace := _traceback_from(files, error)) is None:
            raise
        raise InputError(f"Your code failed while {doing}:\n{trace}") from error


def _traceback_from(files: Collection[Path], error: BaseException) -> str | None:
    names = {str(file) for file in files}
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_code.co_filename not in names:
        frames = frames.tb_next
    if frames is None and not (isinstance(error, SyntaxError) and error.filename in names):
        return None
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()
