"""Machine code for one entry point and one shape of arguments, compiled once per machine."""

import fcntl
import hashlib
import os
import pickle
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import FunctionType
from typing import Any

from problems.kernels.native.arguments import describe
from problems.sources.cache_folder import cache_folder

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_LONGEST_WAIT_SECONDS = 120
"""For another process that compiles the same kernel, and may have been suspended."""


class MachineCode:
    """An entry's code, loaded or compiled on demand, since importing Numba takes a while."""

    def __init__(self, entry: Callable[..., Any], shape: Any) -> None:
        self._entry = entry
        self._lock = threading.Lock()
        self._result: Any = None
        description = describe((entry, shape))
        self._is_storable = description is not None
        self.key = _digest(description or uuid.uuid4().hex)

    def is_ready(self) -> bool:
        return self._result is not None or (self._is_storable and os.access(self._path(), os.R_OK))

    def function(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        """The entry, which trusts every call's arguments to have the shape of these."""
        with self._lock:
            if self._result is None:
                self._result = self._obtain(arguments)
        entry_point: Callable[..., Any] = self._result.entry_point
        return entry_point

    def assembly(self, arguments: tuple[Any, ...]) -> str:
        """The code's assembly listing. It is compiled afresh, as stored code cannot be listed."""
        return str(self._compile(arguments).library.get_asm_str())

    def _obtain(self, arguments: tuple[Any, ...]) -> Any:
        if not self._is_storable:
            return self._compile(arguments)
        path = self._path()
        if (result := _load(path)) is not None:
            return result
        with _turn_to_compile(path):
            if (result := _load(path)) is None:
                result = self._compile(arguments)
                with suppress(OSError):  # A cache that cannot be written only costs time.
                    _store(result, path)
        return result

    def _compile(self, arguments: tuple[Any, ...]) -> Any:
        from problems.kernels.native.compiler import compile_entry

        # Numba names symbols by class names and a counter, which clash between stored kernels.
        entry = FunctionType(self._entry.__code__, self._entry.__globals__)
        entry.__qualname__ = f"{self._entry.__name__}_{self.key}"
        return compile_entry(entry, arguments)

    def _path(self) -> Path:
        return cache_folder() / "kernels" / _toolchain() / f"{self.key}.kernel"


@cache
def machine_code(entry: Callable[..., Any], shape: Any) -> MachineCode:
    return MachineCode(entry, shape)


@cache
def _toolchain() -> str:
    """A hash of the compiler and the CPU, which differs in a cluster that shares a home folder."""
    from numba.core.registry import cpu_target

    compiler = [path.read_text() for path in sorted(Path(__file__).parent.glob("*.py"))]
    versions = [sys.version, *map(version, ("llvmlite", "numba", "numpy"))]
    return _digest(repr([compiler, versions, cpu_target.target_context.codegen().magic_tuple()]))


@contextmanager
def _turn_to_compile(path: Path) -> Iterator[None]:
    """Hold the kernel's lock, if it can be had: it only saves compiling twice."""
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


def _store(result: Any, path: Path) -> None:
    from numba.core.serialize import dumps

    payload = dumps(result._reduce())
    unfinished = path.with_suffix(f".{uuid.uuid4().hex}")
    try:
        unfinished.write_bytes(hashlib.sha256(payload).digest() + payload)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _load(path: Path) -> Any:
    """The stored code, or None if the file is missing or damaged."""
    from numba.core.compiler import CompileResult
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.registry import cpu_target

    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    if checksum != hashlib.sha256(payload).digest():
        return None
    with global_compiler_lock:
        return CompileResult._rebuild(cpu_target.target_context, *pickle.loads(payload))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:24]
