"""Numba's type for a `@compiled` tuple."""

from typing import Any

from numba import typeof, types
from numba.extending import models, register_model

from problems.kernels.compiled import Fixed


class CompiledTuple(types.NamedTuple):
    """Numba's own would spell out, and hash, the whole tree of fields at every use."""

    def __init__(self, members: list[Any], kind: type) -> None:
        super().__init__(members, kind)
        self.name, self._hash = kind.__name__, hash(self.key)

    def __hash__(self) -> int:
        return self._hash

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.name, ()


@register_model(CompiledTuple)
class _PassedWhole(models.TupleModel):
    """Passes a tuple as one argument.

    Taking a run apart into its 200 numbers for every call would slow compiling by half.
    """

    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    def from_argument(self, builder: Any, value: Any) -> Any:
        return value


def type_of(tree: Any) -> Any:
    """Like Numba's `typeof`, which would drop the value of a `Fixed` inside a named tuple."""
    if isinstance(tree, Fixed):
        return types.IntegerLiteral(int(tree))
    if hasattr(tree, "_fields"):
        return CompiledTuple([type_of(branch) for branch in tree], type(tree))
    return typeof(tree)
