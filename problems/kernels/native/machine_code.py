"""Machine code for one entry point and one shape of arguments, compiled once per machine."""

import threading
import uuid
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from typing import TYPE_CHECKING, Any

from problems.kernels.native import kernel_cache
from problems.kernels.native.loader import load
from problems.kernels.native.meaning import Meaning

if TYPE_CHECKING:
    from problems.kernels.native.linker import Linked


class MachineCode:
    """An entry's code, loaded or compiled on demand. Only compiling imports Numba."""

    def __init__(self, entry: Any, shape: Any) -> None:
        self._entry, self._shape = entry, shape
        self._lock = threading.Lock()
        self._function: Callable[..., Any] | None = None
        meaning = Meaning(entry, shape)
        self._is_storable = meaning.is_complete
        self.key = meaning.digest if meaning.is_complete else uuid.uuid4().hex

    def is_ready(self) -> bool:
        return self._function is not None or kernel_cache.is_stored(self.key)

    def function(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        """The entry, which trusts every call's arguments to have the shape of these."""
        with self._lock:
            if self._function is None:
                self._function = self._obtain(arguments)
        return self._function

    def assembly(self, arguments: tuple[Any, ...]) -> str:
        """The code's assembly listing. It is compiled afresh, as stored code cannot be listed."""
        return self._compile(arguments).assembly()

    def _obtain(self, arguments: tuple[Any, ...]) -> Callable[..., Any]:
        if code := kernel_cache.read(self.key):
            return load(code)
        with kernel_cache.turn_to_compile(self.key) if self._is_storable else nullcontext():
            if code := kernel_cache.read(self.key):
                return load(code)
            linked = self._compile(arguments)
            code = linked.object_code()
            if self._is_storable and linked.is_storable:
                kernel_cache.write(self.key, code)
        return load(code, linked.objects)

    def _compile(self, arguments: tuple[Any, ...]) -> "Linked":
        from problems.kernels.native.compiler import compile_entry

        meaning = Meaning(self._entry, self._shape)
        self._is_storable &= meaning.digest == self.key  # A constant may have changed since.
        return compile_entry(self._entry, arguments, meaning.bindings)


@cache
def machine_code(entry: Callable[..., Any], shape: Any) -> MachineCode:
    return MachineCode(entry, shape)
