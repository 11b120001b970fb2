"""An array that is collected block by block."""

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray


class Growing:
    """One buffer that grows in place needs half the memory of joining a list of parts."""

    def __init__(self, dtype: DTypeLike) -> None:
        self._dtype = np.dtype(dtype)
        self._buffer = bytearray()

    def extend(self, values: ArrayLike) -> None:
        self._buffer += np.ascontiguousarray(values, self._dtype).reshape(-1).data

    def array(self) -> NDArray:
        """A view: nothing can be added while it lives."""
        return np.frombuffer(self._buffer, self._dtype)
