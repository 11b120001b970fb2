"""What every reader needs that hands a file to somebody else's parser."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from problems.data.limits import MOST_LIBRARY_BYTES
from problems.errors import InputError
from problems.formats.text.messages import FormatError, quote


@contextmanager
def parsing(path: Path, kind: str, size: int) -> Iterator[None]:
    """Turn whatever a library raises into a message about the file. Import it in the block."""
    if size > MOST_LIBRARY_BYTES:
        cause = f"{kind} is read up to {MOST_LIBRARY_BYTES // 2**20} MiB. Save it as CSV."
        raise FormatError.at(path, None, cause)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except FormatError:
        raise
    except InputError as error:
        raise FormatError.at(path, None, str(error)) from error
    except ImportError as error:
        cause = f"reading {kind} needs {error.name}: pip install 'compset-runner[formats]'"
        raise FormatError.at(path, None, cause) from error
    except Exception as error:  # Parsers meet damage with errors of every type.
        reason = quote(str(error) or type(error).__name__, 160)
        cause = f"this {kind} file is damaged or cut short ({reason}). Save or get it again."
        raise FormatError.at(path, None, cause) from error


def refuse_entities(path: Path, xml: bytes) -> None:
    """Raise if the XML declares entities, which can expand without bound or name other files."""
    if b"<!ENTITY" in xml.replace(b"\0", b""):
        raise FormatError.at(path, None, "XML entities are never expanded. Write them out.")
