"""Compiles an entry point with all the `@compiled` code that it calls inlined into it."""

import re
from collections.abc import Callable, Mapping
from functools import cache
from inspect import isfunction
from typing import Any

from numba import types
from numba.core import compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.errors import NumbaError, TypingError, UnsupportedBytecodeError
from numba.core.registry import cpu_target
from numba.core.typing.templates import (
    AbstractTemplate,
    AttributeTemplate,
    infer_getattr,
    infer_global,
    signature,
)
from numba.extending import lower_builtin

from problems.errors import InputError
from problems.kernels.compiled import marked
from problems.kernels.native import hint_instructions, lane_instructions, word_instructions  # noqa: F401
from problems.kernels.native.linker import InlinedLibrary, Linked
from problems.kernels.native.pipeline import Pipeline
from problems.kernels.native.python_entry import python_entry
from problems.kernels.native.tuple_type import type_of

_ALLOCATION_ADVICE = "Compiled code cannot make arrays: make them outside, as fields of the tuple."

_compiled_as: dict[Any, Any] = {}


def compile_entry(
    function: Callable[..., Any], arguments: tuple[Any, ...], bindings: Mapping[Any, Any]
) -> Linked:
    """A function that Python can call, and that releases the GIL. `bindings` are a `Meaning`'s."""
    with global_compiler_lock:
        if any(_compiled_as.get(each, now) != now for each, now in bindings.items()):
            _compile_callee.cache_clear()  # A constant or a callee was replaced, as in a notebook.
        _compiled_as.update(bindings)
        for definition in list(marked):
            for callee in filter(isfunction, [definition, *vars(definition).values()]):
                _register(callee)
        result = _compile(function, tuple(map(type_of, arguments)), is_inlined=False)
        return Linked(python_entry(result.target_context, result.fndesc), result.library)


@cache
def _compile_callee(function: Callable[..., Any], argument_types: tuple[Any, ...]) -> Any:
    return _compile(function, argument_types, is_inlined=True)


def _compile(
    function: Callable[..., Any], argument_types: tuple[Any, ...], is_inlined: bool
) -> Any:
    library = InlinedLibrary(cpu_target.target_context.codegen(), function.__qualname__)
    flags = compiler.Flags()
    # Reference counting on every call, and checks for division by zero, cost a factor of ten.
    flags.nrt = False
    flags.error_model = "numpy"
    flags.no_cfunc_wrapper = flags.no_cpython_wrapper = flags.no_compile = True
    flags.forceinline = is_inlined
    contexts = cpu_target.typing_context, cpu_target.target_context
    try:
        return Pipeline(*contexts, library, argument_types, None, flags, {}).compile_extra(function)
    except (NumbaError, UnsupportedBytecodeError) as error:
        # Not a NumbaError, so that the callers' frames don't bury it in their own complaints.
        raise _explain(function, error) from None


def _explain(function: Callable[..., Any], error: Exception) -> InputError:
    text = re.sub(r"\x1b\[\d+m|Failed in nopython mode pipeline.*\n", "", str(error))
    code = function.__code__
    places = re.findall(r'File "([^"]+)", line (\d+)|at (\S+) \((\d+)\)', text)
    own_name = re.split(r"[\\/]", code.co_filename)[-1]
    lines = [int(a or b) for f, a, g, b in places if (f or g).endswith(own_name)]
    allocates = "NRT" in text or "Only accept returning of array" in text
    cause = _ALLOCATION_ADVICE if allocates else text.split("\nDuring:")[0].strip()
    return InputError.at(
        code.co_filename,
        lines[0] if lines else code.co_firstlineno,
        f"Numba cannot compile {function.__qualname__}.\n{cause}\n"
        "Mend that line, or remove @compiled to run it as plain Python.",
    )


def _signature(function: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    if keywords or len(arguments) != function.__code__.co_argcount:
        names = ", ".join(function.__code__.co_varnames[: function.__code__.co_argcount])
        raise TypingError(f"{function.__qualname__}({names}) takes each argument by position.")
    plain = (a.literal_type if isinstance(a, types.Literal) else a for a in arguments)
    return _compile_callee(function, tuple(plain)).signature


@cache
def _register(function: Callable[..., Any]) -> None:
    class Call(AbstractTemplate):
        key = function

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            return _signature(function, arguments, keywords)

    def emit(context: Any, builder: Any, call: Any, values: Any) -> Any:
        if len(values) < len(call.args):
            # Numba takes a tuple with no fields for no receiver at all, and leaves it out.
            values = [context.make_tuple(builder, call.args[0], []), *values]
        callee = _compile_callee(function, call.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, call, values)

    infer_global(function, types.Function(Call))
    lower_builtin(function, types.VarArg(types.Any))(emit)


@infer_getattr
class _Methods(AttributeTemplate):
    key = types.BaseNamedTuple

    def generic_resolve(self, tuple_type: Any, name: str) -> Any:
        owner = next((c for c in tuple_type.instance_class.__mro__ if name in vars(c)), None)
        if owner not in marked or not isfunction(method := vars(owner)[name]):
            return None

        class Call(AbstractTemplate):
            key = method

            def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
                call = _signature(method, (tuple_type, *arguments), keywords)
                return signature(call.return_type, *call.args[1:], recvr=tuple_type)

        return types.BoundFunction(Call, tuple_type)
