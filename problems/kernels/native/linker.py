"""Joins the LLVM modules of an entry point and its callees, and optimises them as one function."""

import ctypes
import platform
import re
from collections.abc import Iterator
from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.environment import lookup_environment

from problems.kernels.native.loader import ENTRY, ObjectCode

if platform.machine() in ("x86_64", "AMD64"):
    # Intel's Skylake family decodes a jump slowly where it touches such a boundary.
    llvm.set_option("compset-runner", "--x86-branches-within-32B-boundaries")


class InlinedLibrary(JITCodeLibrary):
    """One function. Numba would copy all callees into each caller, and optimise and emit that."""

    _final_module: Any

    def add_ir_module(self, ir_module: Any) -> None:
        module = llvm.parse_assembly(str(ir_module))
        for function in module.functions:
            if not function.is_declaration:
                # A higher level would copy the calls, which look cheap until they are inlined.
                builder = _pass_builder(self.codegen._tm, level=1)
                builder.getFunctionPassManager().run(function, builder)
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def _get_module_for_linking(self) -> Any:
        return self._final_module


class Linked:
    def __init__(self, entry_module: Any, library: InlinedLibrary) -> None:
        self._machine = library.codegen._tm
        module = llvm.parse_assembly(str(entry_module))
        for each in _callers_first(library):
            module.link_in(each._get_module_for_linking(), preserve=True)
        variables = [each.name for each in module.global_variables]
        for function in module.functions:
            if not function.is_declaration and function.name != ENTRY:
                function.linkage = "internal"
        builder = _pass_builder(self._machine, level=3)
        builder.getModulePassManager().run(module, builder)
        text = _with_splittable_lanes(module)
        self._module = llvm.parse_assembly(text)
        # Numba finds the Python objects that `print` needs through a global variable.
        names = re.findall(r'load ptr, ptr @"?(_ZN08NumbaEnv[^",]+)', text)
        self.objects = {name: lookup_environment(name) for name in names}
        has_addresses = any(name.startswith("numba.dynamic.globals") for name in variables)
        self.is_storable = not (self.objects or has_addresses)
        """False if the code refers to the memory of this process."""

    def object_code(self) -> ObjectCode:
        called = (each.name for each in self._module.functions if each.is_declaration)
        is_known = (name.startswith("llvm.") or hasattr(ctypes.pythonapi, name) for name in called)
        return ObjectCode(self._machine.emit_object(self._module), not all(is_known))

    def assembly(self) -> str:
        return str(self._machine.emit_assembly(self._module))


def _pass_builder(machine: Any, level: int) -> Any:
    # The loops here are short. Unrolled, they take longer to enter than to run.
    tuning = llvm.create_pipeline_tuning_options(speed_level=level)
    tuning.loop_unrolling = tuning.loop_interleaving = tuning.slp_vectorization = False
    return llvm.create_pass_builder(machine, tuning)


def _callers_first(library: Any) -> Iterator[Any]:
    """Each library once. The linker takes from Numba's own only what is already called for."""
    ours = {library: None}
    numbas: dict[Any, None] = {}
    for each in (pending := [library]):
        for callee in each._linking_libraries:
            if not isinstance(callee, InlinedLibrary):
                numbas[callee] = None
            elif callee not in ours:
                ours[callee] = None
                pending.append(callee)
    yield from ours | numbas


def _with_splittable_lanes(module: Any) -> str:
    """The module's text, with leave for LLVM to split 512-bit instructions.

    On some CPUs one of them slows all the scalar code around it. llvmlite cannot set this
    attribute.
    """
    for function in module.functions:
        for block in function.blocks:
            block.name = ""  # Inlining makes names that are too long for the parser.
    return re.sub(r"(?m)^(define .*) {$", r'\1 "min-legal-vector-width"="0" {', str(module))
