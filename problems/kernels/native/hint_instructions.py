"""The compiled form of the hints in `problems.kernels.compiled`."""

from typing import Any

from numba import types
from numba.core import cgutils

from problems.kernels.compiled import rarely, with_local_scalars
from problems.kernels.native.instructions import call_llvm, instruction


@instruction(rarely, lambda condition: types.boolean, first=types.Boolean)
def _rarely(context: Any, builder: Any, call: Any, condition: Any) -> Any:
    return call_llvm(builder, "llvm.expect.i1", condition.type, condition, cgutils.false_bit)


@instruction(with_local_scalars, lambda tree: tree)
def _with_local_scalars(context: Any, builder: Any, call: Any, tree: Any) -> Any:
    def localised(branch: Any, branch_type: Any) -> Any:
        if isinstance(branch_type, types.IntegerLiteral):
            return branch.type(branch_type.literal_value)
        if isinstance(branch_type, types.Record):
            local = cgutils.alloca_once(builder, context.get_data_type(branch_type))
            cgutils.raw_memcpy(builder, local, branch, cgutils.intp_t(branch_type.size), 1)
            return local
        if isinstance(branch_type, types.BaseTuple):
            for index, member_type in enumerate(branch_type):
                member = localised(builder.extract_value(branch, index), member_type)
                branch = builder.insert_value(branch, member, index)
        return branch

    return localised(tree, call.args[0])
