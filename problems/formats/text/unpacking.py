"""From a path to its bytes: decompressed, within the limits, and in an ASCII-based encoding."""

import bz2
import codecs
import gzip
import io
import lzma
import math
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from problems.data import limits
from problems.errors import InputError

COMPRESSED_EXTENSIONS = (".gz", ".bz2", ".xz", ".lzma")

_CHUNK_BYTES = 2**20
_MOST_LAYERS = 2  # Browsers sometimes compress a compressed download again.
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


def unpack(path: Path) -> bytes:
    data = _read(path)
    size = len(data)
    for _ in range(_MOST_LAYERS):
        for signature, decompressor in _DECOMPRESSORS.items():
            if re.match(signature, data):
                data = _decompress(path, data, decompressor, size)
                break
    return _transcode(path, data)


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
        consumed = file_size * packed.tell() / len(data)
        return max(limits.FREE_EXPANSION_BYTES, limits.MOST_EXPANSION * consumed)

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


def _transcode(path: Path, data: bytes) -> bytes:
    for signature, encoding in _ENCODINGS.items():
        if re.match(signature, data):
            try:
                data = data.decode(encoding).encode()
            except UnicodeError as error:
                cause = f"its {encoding.upper()} text is damaged or cut short. Save it as UTF-8."
                raise InputError.at(path, None, cause) from error
            break
    return data.removeprefix(codecs.BOM_UTF8).removeprefix(codecs.BOM_UTF8)
