"""Numbering from 0 the ids that a file chose freely, in their sorted order."""

from array import array
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from problems.formats.fields import Fields, Integers
from problems.formats.text import decode

Ranks = list[NDArray[np.int32]]

_SMALL_TABLE = 2**20


def number_integers(parts: list[Integers]) -> tuple[Ranks, Integers]:
    """Each id's rank, and the distinct ids."""
    low, high = min(int(part.min()) for part in parts), max(int(part.max()) for part in parts)
    if high - low > max(_SMALL_TABLE, sum(map(len, parts))):
        ranks, distinct = _number_by_hashing(parts)
        return ranks, distinct.to_numpy()
    present = np.zeros(high - low + 1, np.bool_)
    for part in parts:
        present[part - low] = True
    rank = present.cumsum(dtype=np.int32) - np.int32(1)
    return [rank[part - low] for part in parts], present.nonzero()[0] + low


def number_words(parts: Iterable[Fields]) -> tuple[Ranks, list[str]]:
    """Each field's rank, and the distinct words."""
    import pyarrow as pa

    def strings(fields: Fields) -> Any:
        # Every other string of this array is a field, and the rest are the gaps between them.
        borders = np.column_stack([fields.starts, fields.ends]).astype(np.int32).reshape(-1)
        buffers = [None, pa.py_buffer(borders), pa.py_buffer(fields.text)]
        with_gaps = pa.Array.from_buffers(pa.binary(), len(borders) - 1, buffers)
        return with_gaps.take(np.arange(0, len(borders), 2))

    ranks, distinct = _number_by_hashing([strings(fields) for fields in parts if len(fields)])
    return ranks, [decode(word) for word in distinct.to_pylist()]


def as_labels(ids: Integers) -> Sequence[int] | None:
    """Sorted, distinct ids in little room, for `Instance.labels`."""
    first, last = int(ids[0]), int(ids[-1])
    if last - first + 1 > len(ids):
        return array("q", ids.tobytes())
    return None if first == 1 else range(first, last + 1)


def _number_by_hashing(parts: list[Any]) -> tuple[Ranks, Any]:
    import pyarrow as pa
    import pyarrow.compute as pc

    chunks = pa.chunked_array(parts).dictionary_encode().chunks
    parts.clear()
    distinct = chunks[-1].dictionary
    order = pc.sort_indices(distinct).to_numpy()
    rank = np.empty(len(order), np.int32)
    rank[order] = np.arange(len(order))
    ranks = [rank[chunk.indices.to_numpy()] for chunk in chunks]
    del chunks
    pa.default_memory_pool().release_unused()
    return ranks, distinct.take(order)
