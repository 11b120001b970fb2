"""Lets a Python function stand for a few LLVM instructions."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin

Emitter = Callable[..., Any]


def instruction(
    function: Callable[..., Any], result: Callable[..., Any], first: Any = types.Any
) -> Callable[[Emitter], Emitter]:
    """Compile calls of `function` by the decorated `emit(context, builder, signature, *values)`.

    `result` maps the argument types to the result's type, or to None where they don't fit.
    """

    class Typing(AbstractTemplate):
        key = function
        prefer_literal = True

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            fits = first is types.Any or isinstance(arguments[0], first)
            returned = result(*arguments) if fits and not keywords else None
            return None if returned is None else signature(returned, *arguments)

    def register(emit: Emitter) -> Emitter:
        leading = [] if first is types.Any else [first]
        infer_global(function, types.Function(Typing))
        lower_builtin(function, *leading, types.VarArg(types.Any))(
            lambda context, builder, call, values: emit(context, builder, call, *values)
        )
        return emit

    return register


def call_llvm(builder: Any, name: str, result: Any, *values: Any) -> Any:
    """Call one of LLVM's own intrinsic functions, or one of the C library's."""
    function_type = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, function_type, name), values)


def cpu_has(context: Any, feature: str) -> bool:
    _, _, features = context.codegen().magic_tuple()
    return f"+{feature}" in features.split(",")


def as_word(context: Any, builder: Any, value: Any, value_type: Any) -> Any:
    return context.cast(builder, value, value_type, types.int64)


def address_of(context: Any, builder: Any, their_types: Any, array: Any, index: Any) -> Any:
    data = context.make_array(their_types[0])(context, builder, array).data
    return builder.gep(data, [as_word(context, builder, index, their_types[1])], inbounds=True)
