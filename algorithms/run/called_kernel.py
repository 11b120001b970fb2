"""A compiled kernel under a search that is plain Python."""

from collections.abc import Callable
from typing import Any

import numpy as np

from problems.kernels.compiled import compiled
from problems.kernels.native.arguments import shape_of, to_native
from problems.kernels.native.machine_code import machine_code
from problems.problem import Subset

_LOAD, _UTILITY, _SCORE, _PROBE, _FLIP = range(5)


@compiled
def _call(kernel: Any, subset: Subset, method: int, element: int) -> Any:
    """Call one of the kernel's methods. They share an entry, as each takes a while to compile."""
    if method == _PROBE:
        return kernel.probe(subset, element)
    if method == _FLIP:
        kernel.flip(subset, element)
        return 0
    if method != _UTILITY:
        kernel.load(subset)
    return 0 if method == _LOAD else kernel.utility(subset)


@compiled
def _scan(kernel: Any, subset: Subset) -> Any:
    return kernel.scan(subset)


class CalledKernel:
    """A kernel whose methods each call machine code, which all kernels of one shape share."""

    _call: Callable[..., Any]
    _scan: Callable[..., Any]

    def __init__(self, kernel: Any) -> None:
        self._kernel = to_native(kernel)
        self._code = machine_code(_call, shape_of(kernel))
        self._scan_code = None
        if hasattr(kernel, "scan"):
            self._scan_code = machine_code(_scan, shape_of(kernel))
            self.scan = lambda subset: self._scan(self._kernel, subset)

    def __getattr__(self, name: str) -> Any:
        if name in ("flip_if", "_kernel"):  # Python gains nothing by avoiding a branch.
            raise AttributeError(name)
        return getattr(self._kernel, name)

    def needs_compiling(self) -> bool:
        return not all(code.is_ready() for code in (self._code, self._scan_code) if code)

    def compile(self) -> None:
        subset = np.zeros(1, np.bool_)
        self._call = self._code.function((self._kernel, subset, 0, 0))
        if self._scan_code:
            self._scan = self._scan_code.function((self._kernel, subset))

    def load(self, subset: Subset) -> None:
        self._call(self._kernel, subset, _LOAD, 0)

    def utility(self, subset: Subset) -> Any:
        return self._call(self._kernel, subset, _UTILITY, 0)

    def score(self, subset: Subset) -> Any:
        """`load` and `utility` for the price of one call."""
        return self._call(self._kernel, subset, _SCORE, 0)

    def probe(self, subset: Subset, element: int) -> Any:
        return self._call(self._kernel, subset, _PROBE, _checked(element, subset))

    def flip(self, subset: Subset, element: int) -> None:
        self._call(self._kernel, subset, _FLIP, _checked(element, subset))


def _checked(element: int, subset: Subset) -> int:
    """The element as an index from 0. Machine code would write wherever a wrong one points."""
    if not -len(subset) <= element < len(subset):
        raise IndexError(f"There is no element {element}: they are 0 to {len(subset) - 1}.")
    return element % len(subset)
