"""The samples of an output folder, read a batch at a time."""

from collections.abc import Collection
from os import PathLike
from pathlib import Path

from runner.analysis.blocks import Block, arrange
from runner.analysis.collecting import COLUMNS, collect_samples
from runner.store.reading import read_batches


def read_blocks(
    folder: str | PathLike[str], cell_ids: Collection[str] | None = None
) -> list[Block]:
    """The given cells, or all."""
    samples = collect_samples(read_batches(Path(folder), COLUMNS))
    wanted = None if cell_ids is None else set(cell_ids)
    return arrange(s for s in samples if wanted is None or s.cell.cell_id in wanted)
