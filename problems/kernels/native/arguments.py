"""The arguments of compiled code, as Numba takes them."""

from typing import Any

import numpy as np

from problems.kernels.compiled import Fixed, Scalars


def to_native(tree: Any) -> Any:
    """The same tree of tuples with each `Scalars` as a record."""
    if isinstance(tree, Scalars):
        return _record(tree)
    if isinstance(tree, tuple):
        return getattr(tree, "_make", tuple)(map(to_native, tree))
    return tree


def shape_of(tree: Any) -> Any:
    """All that the machine code for these arguments depends on, as a hashable value."""
    if isinstance(tree, tuple):
        return type(tree), *map(shape_of, tree)
    if isinstance(tree, Scalars):
        return _record_type(tree)
    if isinstance(tree, np.ndarray):
        flags = tree.flags
        return tree.dtype.str, tree.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable
    return int(tree) if isinstance(tree, Fixed) else type(tree).__name__


def _record(scalars: Scalars) -> np.record:
    values = tuple(vars(scalars).values())
    record: np.record = np.array([values], (np.record, _record_type(scalars)))[0]
    return record


def _record_type(scalars: Scalars) -> np.dtype[np.void]:
    fields = [(name, np.result_type(v), np.shape(v)) for name, v in vars(scalars).items()]
    return np.dtype(fields, align=True)
