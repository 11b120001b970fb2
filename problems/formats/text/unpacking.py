"""From a path to its bytes: decompressed, within the limits, and in an ASCII-based encoding."""

import bz2
import codecs
import gzip
import io
import lzma
import math
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import Any

from problems.data import limits
from problems.errors import InputError

PACKED_EXTENSIONS = (".gz", ".bz2", ".xz", ".lzma", ".tar", ".tgz", ".tbz2", ".txz", ".zip")

_CHUNK_BYTES = 2**20
_MOST_LAYERS = 2  # Browsers sometimes compress a compressed download again.
_ARCHIVE_FAULTS = (
    zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, OSError, OverflowError,
    RuntimeError, ValueError,
)  # fmt: skip
_Decompressor = Callable[[io.BytesIO], Any]
_DECOMPRESSORS: dict[bytes, _Decompressor] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00|\x5d\x00\x00": lzma.open,
}
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_ENCODINGS = {
    rb"\xff\xfe\x00\x00|\x00\x00\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([\t-~]\x00){4}": "utf-16-le",
    rb"(\x00[\t-~]){4}": "utf-16-be",
}
_NOT_TO_RECODE = (codecs.BOM_UTF8, b"PK\x03\x04", b"PAR1", b"MATLAB ")


def unpack(path: Path, encoding: str | None = None) -> tuple[bytes, str]:
    """The content, and its name inside the file if that is an archive of one file."""
    data = _read(path)
    size = len(data)
    data, member = _only_member(path, _decompressed(path, data, size), size)
    data = _decompressed(path, data, size) if member else data
    return _transcode(path, data, encoding), member


def most_unpacked(packed_bytes: float) -> int:
    """How many bytes so many compressed ones may unpack to."""
    return max(limits.FREE_EXPANSION_BYTES, int(limits.MOST_EXPANSION * packed_bytes))


def require_deflate(member: zipfile.ZipInfo) -> None:
    """Refuse other methods, for which zipfile puts no bound on what one read unpacks to."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError("its compression method is not Deflate")


def _only_member(path: Path, data: bytes, file_size: int) -> tuple[bytes, str]:
    """The content and name of an archive's one file, in memory. Other data comes back as it is."""

    def drained(stream: Any) -> bytes:
        return _drain(path, stream, lambda: most_unpacked(file_size))

    try:
        if data.startswith(b"PK\x03\x04") and zipfile.is_zipfile(io.BytesIO(data)):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                files = [f for f in archive.infolist() if not f.is_dir() and _counts(f.filename)]
                if len(files) == 1:
                    require_deflate(files[0])
                    return drained(archive.open(files[0].filename)), files[0].filename
        elif data[257:263] in (b"ustar\0", b"ustar "):
            with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
                members = list(islice((m for m in tar if m.isfile() and _counts(m.name)), 2))
                if len(members) == 1:
                    return drained(tar.extractfile(members[0])), members[0].name
    except InputError:
        raise
    except _ARCHIVE_FAULTS as error:
        cause = f"the archive cannot be read ({error}). Get it again, or unpack it yourself."
        raise InputError.at(path, None, cause) from error
    return data, ""


def _counts(member: str) -> bool:
    """False for the hidden companions that macOS packs beside a file."""
    return not PurePosixPath(member).name.startswith(".")


def _decompressed(path: Path, data: bytes, size: int) -> bytes:
    for _ in range(_MOST_LAYERS):
        for signature, decompressor in _DECOMPRESSORS.items():
            if re.match(signature, data):
                data = _decompress(path, data, decompressor, size)
                break
    return data


def _read(path: Path) -> bytes:
    try:
        if path.is_char_device():
            raise InputError.at(path, None, "this is a device. Give a file.")
        if path.stat().st_size > limits.MOST_FILE_BYTES:
            raise _too_large(path)
        with path.open("rb") as stream:
            return stream.read() if path.is_file() else _drain(path, stream, lambda: math.inf)
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}.") from error


def _decompress(path: Path, data: bytes, decompressor: _Decompressor, file_size: int) -> bytes:
    packed = io.BytesIO(data)

    def allowed() -> float:
        # Against the part consumed so far, so that a large bomb is caught as early as a small one.
        return most_unpacked(file_size * packed.tell() / len(data))

    try:
        with decompressor(packed) as stream:
            return _drain(path, stream, allowed)
    except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
        cause = f"the compressed data is damaged or cut short ({error}). Get the file again."
        raise InputError.at(path, None, cause) from error


def _drain(path: Path, stream: io.BufferedIOBase, allowed: Callable[[], float]) -> bytes:
    collected = io.BytesIO()
    while chunk := stream.read(_CHUNK_BYTES):
        collected.write(chunk)
        if collected.tell() > limits.MOST_FILE_BYTES:
            raise _too_large(path)
        if collected.tell() > allowed():
            cause = (
                f"it unpacks to over {limits.MOST_EXPANSION} times its size, which is the limit. "
                "If it is a real instance, decompress it first."
            )
            raise InputError.at(path, None, cause)
    return collected.getvalue()


def _too_large(path: Path) -> InputError:
    limit = limits.MOST_FILE_BYTES / 2**30
    return InputError.at(path, None, f"it holds more than the limit of {limit:g} GiB.")


def _transcode(path: Path, data: bytes, stated: str | None) -> bytes:
    """Recode as UTF-8. What the bytes show outweighs the encoding that the user stated."""
    shown = next((name for mark, name in _ENCODINGS.items() if re.match(mark, data)), None)
    if encoding := shown or (None if data.startswith(_NOT_TO_RECODE) else stated):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            cause = f"its {encoding.upper()} text is damaged or cut short. Save it as UTF-8."
            if not shown:
                line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
                cause = f"this is not {encoding} text. Give another encoding=."
            raise InputError.at(path, None if shown else line, cause) from error
    return data.removeprefix(codecs.BOM_UTF8).removeprefix(codecs.BOM_UTF8)
