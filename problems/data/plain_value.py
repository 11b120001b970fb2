"""NumPy's scalars as Python's, which compare exactly and which JSON can write."""

from typing import Any

import numpy as np


def plain_value(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
