"""Squared distances between examples, from scratch."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from problems.learning.scaled_table import SPAN, Rows

_PAIRS_AT_ONCE = 2**21


def distance_blocks(
    queries: Rows, stored: Rows, used: NDArray[np.bool_], is_text: NDArray[np.bool_]
) -> Iterator[NDArray[np.float64]]:
    """The squared distances over the used features, for some queries at a time.

    A row is infinitely far from itself. Every term is a whole number far below 2^53, so the floats
    are exact.
    """
    asking, answering = (r.features[:, used & ~is_text].astype(float) for r in (queries, stored))
    lengths = np.square(answering).sum(axis=1)
    step = max(1, _PAIRS_AT_ONCE // len(stored))
    for start in range(0, len(queries), step):
        part = slice(start, start + step)
        block = np.square(asking[part]).sum(axis=1)[:, None] - 2 * asking[part] @ answering.T
        block += lengths
        for text in np.flatnonzero(used & is_text):
            block += SPAN**2 * (queries.features[part, text, None] != stored.features[:, text])
        block[queries.numbers[part, None] == stored.numbers] = np.inf
        yield block


def count_errors(
    queries: Rows, stored: Rows, used: NDArray[np.bool_], is_text: NDArray[np.bool_]
) -> int:
    """Count the queries whose nearest stored row, the first of any tie, lacks their class."""
    if not (len(queries) and len(stored) and used.any()):
        return len(queries)
    answers = [
        np.where(np.isfinite(block.min(axis=1)), stored.classes[block.argmin(axis=1)], -1)
        for block in distance_blocks(queries, stored, used, is_text)
    ]
    return int(np.count_nonzero(np.concatenate(answers) != queries.classes))
