"""The compiled form of `problems.kernels.words`."""

import platform
import sys
import time
from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils

from problems.kernels import words
from problems.kernels.native.instructions import (
    Emitter,
    address_of,
    as_word,
    call_llvm,
    cpu_has,
    instruction,
)

_WORD = ir.IntType(64)
_DOUBLE_WORD = ir.IntType(128)
_CLOCK_GETTIME = 228
"""The number of that system call on x86-64 Linux."""


def _on_words(function: Callable[..., int]) -> Callable[[Emitter], Emitter]:
    def result(*arguments: Any) -> Any:
        return types.int64 if all(isinstance(a, types.Integer) for a in arguments) else None

    def register(emit: Emitter) -> Emitter:
        def widened(context: Any, builder: Any, call: Any, *values: Any) -> Any:
            pairs = zip(values, call.args, strict=True)
            return emit(context, builder, *(as_word(context, builder, *pair) for pair in pairs))

        return instruction(function, result)(widened)

    return register


@_on_words(words.wrapping_sum)
def _wrapping_sum(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.add(a, b)


@_on_words(words.low_product)
def _low_product(context: Any, builder: Any, a: Any, b: Any) -> Any:
    return builder.mul(a, b)


@_on_words(words.high_product)
def _high_product(context: Any, builder: Any, a: Any, b: Any) -> Any:
    product = builder.mul(builder.zext(a, _DOUBLE_WORD), builder.zext(b, _DOUBLE_WORD))
    return builder.trunc(builder.lshr(product, _DOUBLE_WORD(64)), _WORD)


@_on_words(words.count_ones)
def _count_ones(context: Any, builder: Any, word: Any) -> Any:
    return builder.ctpop(word)


@_on_words(words.nth_one)
def _nth_one(context: Any, builder: Any, word: Any, rank: Any) -> Any:
    if cpu_has(context, "bmi2"):
        word = call_llvm(builder, "llvm.x86.bmi.pdep.64", _WORD, builder.shl(_WORD(1), rank), word)
    else:
        remaining = cgutils.alloca_once_value(builder, word)
        with cgutils.for_range(builder, rank):
            bits = builder.load(remaining)
            builder.store(builder.and_(bits, builder.sub(bits, _WORD(1))), remaining)
        word = builder.load(remaining)
    return builder.cttz(word, cgutils.false_bit)


@instruction(words.item_at, lambda array, index: types.int64, first=types.Array)
def _item_at(context: Any, builder: Any, call: Any, array: Any, index: Any) -> Any:
    item = builder.load(address_of(context, builder, call.args, array, index))
    return as_word(context, builder, item, call.args[0].dtype)


@instruction(words.word_at, lambda array, start: types.int64, first=types.Array)
def _word_at(context: Any, builder: Any, call: Any, array: Any, start: Any) -> Any:
    address = address_of(context, builder, call.args, array, start)
    return builder.load(builder.bitcast(address, _WORD.as_pointer()), align=1)


@instruction(words.half_word_at, lambda array, start: types.int64, first=types.Array)
def _half_word_at(context: Any, builder: Any, call: Any, array: Any, start: Any) -> Any:
    address = address_of(context, builder, call.args, array, start)
    loaded = builder.load(builder.bitcast(address, ir.IntType(32).as_pointer()), align=1)
    return builder.zext(loaded, _WORD)


@instruction(words.membership, lambda subset, element: types.int64, first=types.Array)
def _membership(context: Any, builder: Any, call: Any, subset: Any, element: Any) -> Any:
    byte = builder.load(address_of(context, builder, call.args, subset, element))
    byte.set_metadata("range", builder.module.add_metadata([byte.type(0), byte.type(2)]))
    return builder.zext(byte, _WORD)


@instruction(words.toggle, lambda subset, element, mask: types.none, first=types.Array)
def _toggle(context: Any, builder: Any, call: Any, subset: Any, element: Any, mask: Any) -> Any:
    address = address_of(context, builder, call.args, subset, element)
    byte = builder.load(address)
    bit = builder.and_(builder.trunc(mask, byte.type), byte.type(1))
    builder.store(builder.xor(byte, bit), address)
    return context.get_dummy_value()


@instruction(words.mask_of, lambda condition: types.int64, first=types.Boolean)
def _mask_of(context: Any, builder: Any, call: Any, condition: Any) -> Any:
    # An empty piece of assembly hides where the value came from.
    mask = builder.sext(condition, _WORD)
    return builder.asm(ir.FunctionType(_WORD, [_WORD]), "", "=r,0", [mask], side_effect=False)


@instruction(words.list_at, lambda entries, starts, index: entries, first=types.Array)
def _list_at(context: Any, builder: Any, call: Any, entries: Any, starts: Any, index: Any) -> Any:
    bounds = address_of(context, builder, call.args[1:], starts, index)
    start, stop = (
        as_word(context, builder, builder.load(builder.gep(bounds, [_WORD(i)])), call.args[1].dtype)
        for i in range(2)
    )
    view = context.make_array(call.return_type)(context, builder, entries)
    view.nitems = builder.sub(stop, start)
    view.shape = cgutils.pack_array(builder, [view.nitems])
    view.data = builder.gep(view.data, [start], inbounds=True)
    return view._getvalue()


@instruction(words.read_afresh, lambda cell: types.int64, first=types.Array)
def _read_afresh(context: Any, builder: Any, call: Any, cell: Any) -> Any:
    address = context.make_array(call.args[0])(context, builder, cell).data
    return builder.load_atomic(address, "monotonic", align=8)


@instruction(words.thread_seconds, lambda: types.float64)
def _thread_seconds(context: Any, builder: Any, call: Any) -> Any:
    timespec = cgutils.alloca_once(builder, _WORD, size=2)
    clock = ir.IntType(32)(time.CLOCK_THREAD_CPUTIME_ID)
    if sys.platform == "linux" and platform.machine() == "x86_64":
        # Even a rare call of the C library makes the loops around it give up their registers.
        binding.initialize_native_asmparser()
        arguments = [_WORD(_CLOCK_GETTIME), clock, timespec]
        registers = "={rax},0,{rdi},{rsi},~{rcx},~{r11},~{memory}"
        signature = ir.FunctionType(_WORD, [argument.type for argument in arguments])
        builder.asm(signature, "syscall", registers, arguments, side_effect=True)
    else:
        call_llvm(builder, "clock_gettime", clock.type, clock, timespec)
    seconds, nanoseconds = (
        builder.sitofp(builder.load(builder.gep(timespec, [_WORD(i)])), ir.DoubleType())
        for i in range(2)
    )
    return builder.fadd(seconds, builder.fmul(nanoseconds, seconds.type(1e-9)))


@_on_words(words.call_back)
def _call_back(context: Any, builder: Any, address: Any, word: Any) -> Any:
    function = builder.inttoptr(address, ir.FunctionType(_WORD, [_WORD]).as_pointer())
    return builder.call(function, [word])
