"""The folder of compiled kernels. One that cannot be read or written only costs time."""

import fcntl
import hashlib
import os
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from llvmlite import binding as llvm

from problems.kernels.native.loader import ObjectCode
from problems.kernels.native.meaning import STAND_INS, bytecode, digest
from problems.sources.cache_folder import cache_folder

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_LONGEST_WAIT_SECONDS = 120
"""For another process that compiles the same kernel, and may have been suspended."""
_MOST_BYTES = 100 * 2**20
_SETTINGS = ("NUMBA_CPU_", "NUMBA_ENABLE_AVX", "NUMBA_OPT", "NUMBA_BOUNDSCHECK", "NUMBA_DEBUGINFO")
"""The environment variables that change what Numba emits."""


def is_stored(key: str) -> bool:
    return os.access(_path(key), os.R_OK)


def read(key: str) -> ObjectCode | None:
    """The stored code, or None if the file is missing or damaged."""
    try:
        stored = _path(key).read_bytes()
    except OSError:
        return None
    checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    if checksum != hashlib.sha256(payload).digest():
        return None
    with suppress(OSError):
        os.utime(_path(key))  # Pruning goes by the last use.
    return ObjectCode(payload[1:], bool(payload[0]))


def write(key: str, code: ObjectCode) -> None:
    payload = bytes([code.calls_numba]) + code.file
    unfinished = _path(key).with_suffix(f".{uuid.uuid4().hex}")
    with suppress(OSError):
        try:
            unfinished.write_bytes(hashlib.sha256(payload).digest() + payload)
            unfinished.replace(_path(key))
        finally:
            unfinished.unlink(missing_ok=True)
        _prune()


@contextmanager
def turn_to_compile(key: str) -> Iterator[None]:
    """Hold the kernel's lock, if it can be had: it only saves compiling twice."""
    path = _path(key)
    with ExitStack() as held:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = held.enter_context(path.with_suffix(".lock").open("ab"))
            deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
            while time.monotonic() < deadline:
                with suppress(BlockingIOError):
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.05)
        yield


def folder() -> Path:
    return cache_folder() / "kernels"


def _path(key: str) -> Path:
    return folder() / _toolchain() / f"{key}.kernel"


def _prune() -> None:
    """Delete the kernels, of any toolchain, that were used longest ago and pass the limit."""
    kernels = [(path.stat(), path) for path in folder().glob("*/*.kernel")]
    size = 0
    for status, path in sorted(kernels, key=lambda each: -each[0].st_mtime):
        if (size := size + status.st_size) > _MOST_BYTES:
            path.unlink(missing_ok=True)
            path.with_suffix(".lock").unlink(missing_ok=True)


@cache
def _toolchain() -> str:
    """A hash of the compiler and the CPU, which differs in a cluster that shares a home folder."""
    own = (f"{__package__}.{path.stem}" for path in sorted(Path(__file__).parent.glob("[!_]*.py")))
    specs: list[Any] = [*map(find_spec, (*own, *STAND_INS))]
    compiler = [bytecode(spec.loader.get_code(spec.name)) for spec in specs]
    numba: Any = find_spec("numba")
    numba_version = Path(numba.origin).with_name("_version.py").read_bytes()
    settings = sorted(pair for pair in os.environ.items() if pair[0].startswith(_SETTINGS))
    cpu = llvm.get_process_triple(), llvm.get_host_cpu_name(), _cpu_features()
    versions = sys.version, numba_version, llvm.llvm_version_info, np.__version__
    return digest([compiler, versions, settings, cpu])


def _cpu_features() -> str:
    with suppress(RuntimeError):  # LLVM cannot tell on every platform.
        return str(llvm.get_host_cpu_features().flatten())
    return ""
