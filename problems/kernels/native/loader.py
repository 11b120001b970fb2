"""Makes a Python function of an object file. It needs only LLVM, which loads faster than Numba."""

import ctypes
import pickle
import threading
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any, NamedTuple, NoReturn

from llvmlite import binding as llvm

ENTRY = "python_entry"
_METH_VARARGS = 1
_lock = threading.Lock()


class ObjectCode(NamedTuple):
    file: bytes
    calls_numba: bool
    """Whether it calls a function of Numba's C library, as `math.gamma` does."""


class _MethodDefinition(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


class _Loaded:
    """The `self` of the function, which thus keeps its own code in memory."""

    def __init__(self, engine: Any) -> None:
        self.engine = engine
        address = engine.get_function_address(ENTRY)
        self.definition = _MethodDefinition(ENTRY.encode(), address, _METH_VARARGS, None)

    def __call__(self, pickled: bytes) -> NoReturn:
        """Raise what the machine code raised, from the line where it did."""
        kind, arguments, place = pickle.loads(pickled)
        _, file, line = place or (None, "<machine code>", 1)
        scope = {"error": kind(*arguments or ())}
        exec(compile("\n" * (line - 1) + "raise error", file, "exec"), scope)
        raise AssertionError


def load(code: ObjectCode, objects: Mapping[str, object] | None = None) -> Callable[..., Any]:
    """The code's entry. `objects` are those that its global variables are to point at."""
    if code.calls_numba:
        import_module("numba.core.registry").cpu_target.target_context.refresh()
    with _lock:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine()
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code.file))
        engine.finalize_object()
        for name, value in (objects or {}).items():
            ctypes.c_void_p.from_address(engine.get_global_value_address(name)).value = id(value)
        loaded = _Loaded(engine)
    signature = ctypes.PYFUNCTYPE(
        ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p
    )
    new_function = signature(("PyCFunction_NewEx", ctypes.pythonapi))
    entry: Callable[..., Any] = new_function(ctypes.addressof(loaded.definition), loaded, None)
    return entry
