"""The function through which Python calls machine code.

Numba's own checks every array and needs Numba loaded. This one reads the objects' public C layouts.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from problems.kernels.native.instructions import call_llvm
from problems.kernels.native.loader import ENTRY

_WORD = ir.IntType(64)
_POINTER = ir.IntType(8).as_pointer()
# In words from an object's start: of `PyArrayObject`, and of `PyVoidScalarObject`.
_ARRAY_DATA, _ARRAY_SHAPE, _ARRAY_STRIDES = 2, 4, 5
_RECORD_DATA = 3


def python_entry(context: Any, description: Any) -> Any:
    """A module with a `METH_VARARGS` function, whose `self` raises a pickled exception."""
    module = context.create_module(ENTRY)
    api_type = ir.FunctionType(_POINTER, [_POINTER, _POINTER])
    builder = ir.IRBuilder(ir.Function(module, api_type, ENTRY).append_basic_block())
    raise_pickled, arguments = builder.function.args
    python = context.get_python_api(builder)
    result_type, argument_types = description.restype, description.argtypes

    count = python.tuple_size(arguments)
    with cgutils.if_unlikely(builder, builder.icmp_signed("!=", count, _WORD(len(argument_types)))):
        python.err_set_string("PyExc_TypeError", "wrong number of arguments for machine code")
        builder.ret(python.get_null_object())
    values = _members(context, builder, python, arguments, argument_types)
    with cgutils.if_unlikely(builder, python.c_api_error()):
        builder.ret(python.get_null_object())

    callee_type = context.call_conv.get_function_type(result_type, argument_types)
    callee = ir.Function(module, callee_type, description.llvm_func_name)
    thread = python.save_thread()
    status, result = context.call_conv.call_function(
        builder, callee, result_type, argument_types, values, attrs=("noinline",)
    )
    python.restore_thread(thread)

    with builder.if_then(status.is_user_exc):
        pickled = builder.load(status.excinfoptr)
        start, length = (builder.extract_value(pickled, index) for index in range(2))
        text = python.bytes_from_string_and_size(start, builder.zext(length, _WORD))
        call_llvm(builder, "PyObject_CallOneArg", _POINTER, raise_pickled, text)
        python.decref(text)
    with builder.if_then(status.is_error):
        builder.ret(python.get_null_object())
    with builder.if_then(status.is_none):
        python.return_none()
    builder.ret(python.from_native_return(types.unliteral(_unwrapped(result_type)), result, None))
    return module


def _unwrapped(result_type: Any) -> Any:
    return result_type.type if isinstance(result_type, types.Optional) else result_type


def _members(context: Any, builder: Any, python: Any, source: Any, their_types: Any) -> list[Any]:
    return [
        _native(context, builder, python, python.tuple_getitem(source, index), each)
        for index, each in enumerate(their_types)
    ]


def _native(context: Any, builder: Any, python: Any, source: Any, its_type: Any) -> Any:
    def word(address: Any, place: int, kind: Any = _POINTER) -> Any:
        return builder.load(
            builder.gep(builder.bitcast(address, kind.as_pointer()), [_WORD(place)])
        )

    def words(address: Any) -> Any:
        return cgutils.pack_array(
            builder, [word(address, axis, _WORD) for axis in range(its_type.ndim)], _WORD
        )

    if isinstance(its_type, types.BaseTuple):
        members = _members(context, builder, python, source, its_type)
        return context.make_tuple(builder, its_type, members)
    if isinstance(its_type, types.Record):
        return word(source, _RECORD_DATA, context.get_value_type(its_type))
    if isinstance(its_type, types.IntegerLiteral):
        return _WORD(its_type.literal_value)
    if not isinstance(its_type, types.Array):
        return python.to_native_value(its_type, source).value
    array = context.make_array(its_type)(context, builder)
    array.parent, array.data = source, word(source, _ARRAY_DATA, array.data.type)
    array.shape, array.strides = (words(word(source, at)) for at in (_ARRAY_SHAPE, _ARRAY_STRIDES))
    array.itemsize = _WORD(context.get_abi_sizeof(context.get_data_type(its_type.dtype)))
    array.nitems = _WORD(1)
    for length in cgutils.unpack_tuple(builder, array.shape):
        array.nitems = builder.mul(array.nitems, length)
    return array._getvalue()
