"""Joining small parts, so that a long sweep does not end as thousands of files."""

from pathlib import Path

import pyarrow as pa

from runner.store.parts import DamagedPart, list_parts, read_part, replace_parts
from runner.store.swapping import has_hard_links

_SMALL_BYTES = 2 << 20
MOST_SMALL_PARTS = 32
_JOINED_AT_ONCE = 16
_MOST_BYTES_IN_MEMORY = 64 << 20


def compact(folder: Path) -> None:
    """If there are too many small parts, replace the smallest few by one."""
    sizes = {path: path.stat().st_size for path in list_parts(folder)}
    small = sorted((path for path in sizes if sizes[path] < _SMALL_BYTES), key=sizes.__getitem__)
    if len(small) <= MOST_SMALL_PARTS or not has_hard_links(small[0]):
        return
    sources: dict[Path, pa.Table] = {}
    for path in small[:_JOINED_AT_ONCE]:
        try:
            sources[path] = read_part(path, sealed=True)
        except DamagedPart:
            continue  # Copying it would hide the damage from `verify` and from the next sweep.
        if len(sources) > 1 and sum(t.nbytes for t in sources.values()) > _MOST_BYTES_IN_MEMORY:
            break
    if len(sources) > 1:
        replace_parts(folder, list(sources), [pa.concat_tables(sources.values())])
