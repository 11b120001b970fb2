"""Numba's passes, with a lowering that emits less for LLVM to clear away."""

from collections import Counter
from itertools import chain
from typing import Any

from numba import types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.ir import Assign
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _Lower(Lower):
    """Gives no stack slot to a tuple that is assigned once, in the first block, as `run` is.

    LLVM would take such a slot apart into its hundreds of numbers, in every function.
    """

    def init(self) -> None:
        super().init()
        first, *later = (
            [each.target.name for each in block.find_insts(Assign)]
            for _, block in sorted(self.blocks.items())
        )
        assignments = Counter(chain(first, *later))
        self._tuples: dict[str, Any] = {
            name: None
            for name in first
            if assignments[name] == 1 and isinstance(self.typeof(name), types.BaseNamedTuple)
        }

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        if name in self._tuples:
            self._tuples[name] = value
        else:
            super().storevar(value, name, argidx)

    def loadvar(self, name: str) -> Any:
        return self._tuples[name] if name in self._tuples else super().loadvar(name)

    def delvar(self, name: str) -> None:
        """There are no references to release."""


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "compset_runner_lowering"
    lowering_class = _Lower


class Pipeline(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_Lowering if each is NativeLowering else each, text) for each, text in manager.passes
        ]
        manager.finalize()
        return [manager]
