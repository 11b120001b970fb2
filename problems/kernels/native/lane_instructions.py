"""The compiled form of `problems.kernels.lanes`: LLVM's vector types, which suit any CPU."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from problems.kernels import lanes
from problems.kernels.native.instructions import (
    address_of,
    as_word,
    call_llvm,
    cpu_has,
    instruction,
)


class LanesType(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype = dtype
        self.count = count
        super().__init__(f"Lanes({count} x {dtype})")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: LanesType) -> None:
        element = manager.lookup(lanes_type.dtype).get_value_type()
        super().__init__(manager, lanes_type, ir.VectorType(element, lanes_type.count))


def _sized(dtype: Any, count: Any) -> LanesType | None:
    return LanesType(dtype, count.literal_value) if isinstance(count, types.Literal) else None


def _combined(left: LanesType, right: Any) -> LanesType | None:
    return left if right == left or isinstance(right, types.Number) else None


def _compared(left: LanesType, right: Any) -> LanesType | None:
    return _combined(left, right) and LanesType(types.boolean, left.count)


def _spread(context: Any, builder: Any, value: Any, value_type: Any, wanted: LanesType) -> Any:
    """The value as lanes: itself, or the number in every lane."""
    if isinstance(value_type, LanesType):
        return value
    number = context.cast(builder, value, value_type, wanted.dtype)
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    index = ir.IntType(32)
    first = builder.insert_element(empty, number, index(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(index, wanted.count)(None))


def _address(context: Any, builder: Any, call: Any, array: Any, start: Any, count: int) -> Any:
    first = address_of(context, builder, call.args, array, start)
    stored = ir.VectorType(context.get_data_type(call.args[0].dtype), count)
    return builder.bitcast(first, stored.as_pointer())


def _call_on_lanes(builder: Any, name: str, result: Any, *values: Any) -> Any:
    vector = values[0].type
    suffix = f"v{vector.count}{vector.element.intrinsic_name}"
    return call_llvm(builder, f"llvm.{name}.{suffix}", result, *values)


def _compare(builder: Any, symbol: str, dtype: Any, left: Any, right: Any) -> Any:
    if isinstance(dtype, types.Float):
        return builder.fcmp_ordered(symbol, left, right)
    signed = getattr(dtype, "signed", False)
    return (builder.icmp_signed if signed else builder.icmp_unsigned)(symbol, left, right)


def _binary(function: Callable[..., Any], result: Any, emit: Callable[..., Any]) -> None:
    @instruction(function, result, first=LanesType)
    def spread_right(context: Any, builder: Any, call: Any, left: Any, right: Any) -> Any:
        right = _spread(context, builder, right, call.args[1], call.args[0])
        return emit(builder, call.args[0].dtype, left, right)


def _arithmetic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, dtype: Any, left: Any, right: Any) -> Any:
        return getattr(builder, f"f{name}" if isinstance(dtype, types.Float) else name)(left, right)

    return emit


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, dtype, left, right: _compare(builder, symbol, dtype, left, right)


def _choice(symbol: str) -> Callable[..., Any]:
    return lambda builder, dtype, left, right: builder.select(
        _compare(builder, symbol, dtype, left, right), left, right
    )


for _name in ("add", "sub", "mul", "and_", "or_", "xor"):
    for _spelling in (_name, f"i{_name.rstrip('_')}"):
        _binary(getattr(operator, _spelling), _combined, _arithmetic(_name))
for _name, _symbol in dict(lt="<", le="<=", eq="==", ne="!=", ge=">=", gt=">").items():  # noqa: C408
    _binary(getattr(operator, _name), _compared, _comparison(_symbol))
_binary(lanes.minimum, _combined, _choice("<"))
_binary(lanes.maximum, _combined, _choice(">"))


@instruction(operator.invert, lambda operand: operand, first=LanesType)
def _invert(context: Any, builder: Any, call: Any, operand: Any) -> Any:
    return builder.not_(operand)


@instruction(lanes.get_lanes, lambda array, start, count: _sized(array.dtype, count), types.Array)
def _get_lanes(context: Any, builder: Any, call: Any, array: Any, start: Any, count: Any) -> Any:
    address = _address(context, builder, call, array, start, call.return_type.count)
    loaded = builder.load(address, align=1)
    if call.return_type.dtype == types.boolean:
        return builder.icmp_unsigned("!=", loaded, loaded.type(None))
    return loaded


@instruction(
    lanes.set_lanes,
    lambda array, start, values: types.none if values.dtype == array.dtype else None,
    first=types.Array,
)
def _set_lanes(context: Any, builder: Any, call: Any, array: Any, start: Any, values: Any) -> Any:
    count = call.args[2].count
    if call.args[2].dtype == types.boolean:
        values = builder.zext(values, ir.VectorType(ir.IntType(8), count))
    builder.store(values, _address(context, builder, call, array, start, count), align=1)
    return context.get_dummy_value()


@instruction(lanes.same_lanes, lambda array, value, count: _sized(array.dtype, count), types.Array)
def _same_lanes(context: Any, builder: Any, call: Any, array: Any, value: Any, count: Any) -> Any:
    return _spread(context, builder, value, call.args[1], call.return_type)


@instruction(lanes.highest_value, lambda array: array.dtype, first=types.Array)
def _highest_value(context: Any, builder: Any, call: Any, array: Any) -> Any:
    highest = lanes.highest_value(np.empty(0, str(call.return_type)))
    return context.get_constant(call.return_type, highest)


@instruction(lanes.where, lambda mask, chosen, other: _combined(chosen, other), first=LanesType)
def _where(context: Any, builder: Any, call: Any, mask: Any, chosen: Any, other: Any) -> Any:
    other = _spread(context, builder, other, call.args[2], call.return_type)
    return builder.select(mask, chosen, other)


@instruction(lanes.look_up, _combined, first=LanesType)
def _look_up(context: Any, builder: Any, call: Any, table: Any, places: Any) -> Any:
    if cpu_has(context, "avx2"):
        return call_llvm(builder, "llvm.x86.avx2.pshuf.b", table.type, table, places)
    result = ir.Constant(table.type, ir.Undefined)
    byte, index = table.type.element, ir.IntType(32)
    for lane in range(lanes.BLOCK):
        place = builder.extract_element(places, index(lane))
        source = builder.or_(builder.and_(place, byte(lanes.HALF - 1)), byte(lane & lanes.HALF))
        is_somewhere = builder.icmp_unsigned("<", place, byte(lanes.NOWHERE))
        value = builder.select(is_somewhere, builder.extract_element(table, source), byte(0))
        result = builder.insert_element(result, value, index(lane))
    return result


@instruction(lanes.twice, lambda values: LanesType(values.dtype, 2 * values.count), LanesType)
def _twice(context: Any, builder: Any, call: Any, values: Any) -> Any:
    order = [*range(call.args[0].count)] * 2
    return builder.shuffle_vector(values, values, ir.VectorType(ir.IntType(32), len(order))(order))


@instruction(lanes.lowest_lane, lambda values: values.dtype, first=LanesType)
def _lowest_lane(context: Any, builder: Any, call: Any, values: Any) -> Any:
    dtype = call.return_type
    kind = "f" if isinstance(dtype, types.Float) else "s" if dtype.signed else "u"
    return _call_on_lanes(builder, f"vector.reduce.{kind}min", values.type.element, values)


@instruction(lanes.sum_of_lanes, lambda values: types.int64, first=LanesType)
def _sum_of_lanes(context: Any, builder: Any, call: Any, values: Any) -> Any:
    total = _call_on_lanes(builder, "vector.reduce.add", values.type.element, values)
    return as_word(context, builder, total, call.args[0].dtype)


@instruction(lanes.ones_per_lane, lambda values: values, first=LanesType)
def _ones_per_lane(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return _call_on_lanes(builder, "ctpop", values.type, values)


@instruction(lanes.count_true, lambda mask: types.int64, first=LanesType)
def _count_true(context: Any, builder: Any, call: Any, mask: Any) -> Any:
    bits = builder.bitcast(mask, ir.IntType(call.args[0].count))
    return builder.ctpop(builder.zext(bits, ir.IntType(64)))


@instruction(lanes.to_bits, lambda mask: types.int64, first=LanesType)
def _to_bits(context: Any, builder: Any, call: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(call.args[0].count)), ir.IntType(64))


@instruction(lanes.from_bits, lambda word, count: _sized(types.boolean, count))
def _from_bits(context: Any, builder: Any, call: Any, word: Any, count: Any) -> Any:
    bits = builder.trunc(
        as_word(context, builder, word, call.args[0]), ir.IntType(call.return_type.count)
    )
    return builder.bitcast(bits, context.get_value_type(call.return_type))
