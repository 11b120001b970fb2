"""Sets of seeds as sorted arrays, so that millions of runs take a few megabytes."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from runner.plan import share_of

Seeds = NDArray[np.int64]
KEY_COLUMNS = ("cell_id", "seed")
_NO_SEEDS: Seeds = np.empty(0, np.int64)


class StoredSeeds:
    """Which runs have been seen."""

    def __init__(self) -> None:
        self._by_cell: dict[str, Seeds] = {}

    def of(self, cell_id: str) -> Seeds:
        return self._by_cell.get(cell_id, _NO_SEEDS)

    def has(self, cell_id: str, seed: int) -> bool:
        return bool(_among(np.array([seed]), self.of(cell_id))[0])

    def count(self) -> int:
        return count_runs(self._by_cell)

    def add(self, rows: pa.Table) -> NDArray[np.bool_]:
        """Take note of these rows, and tell for each whether it is the first of its run."""
        is_new = np.zeros(len(rows), np.bool_)
        all_seeds = rows["seed"].to_numpy()
        for cell_id, positions in rows_by_cell(rows):
            seeds, first = np.unique(all_seeds[positions], return_index=True)
            known = self.of(cell_id)
            unseen = ~_among(seeds, known)
            is_new[positions[first[unseen]]] = True
            self._by_cell[cell_id] = np.insert(
                known, np.searchsorted(known, seeds[unseen]), seeds[unseen]
            )
        return is_new

    def missing(self, cell_id: str, planned: Iterable[range], shard: tuple[int, int]) -> Seeds:
        """The shard's share of the planned seeds, without those that have been seen."""
        shares = [share_of(cell_id, seeds, shard) for seeds in planned]
        wanted = np.concatenate([np.arange(s.start, s.stop, s.step) for s in shares])
        return wanted[~_among(wanted, self.of(cell_id))]

    def lacking(self, wanted: Mapping[str, Seeds]) -> dict[str, Seeds]:
        """Each cell's wanted seeds, without those that have been seen."""
        return {cell_id: np.setdiff1d(own, self.of(cell_id)) for cell_id, own in wanted.items()}


def count_runs(by_cell: Mapping[str, Seeds]) -> int:
    return sum(map(len, by_cell.values()))


def rows_by_cell(rows: pa.Table) -> Iterator[tuple[str, NDArray[np.intp]]]:
    """Each cell of a table, with the positions of its rows."""
    if not len(rows):
        return
    cells = rows["cell_id"].combine_chunks().dictionary_encode()
    codes = cells.indices.to_numpy()
    groups = np.split(codes.argsort(kind="stable"), np.bincount(codes).cumsum()[:-1])
    yield from zip(cells.dictionary.to_pylist(), groups, strict=True)


def _among(seeds: Seeds, known: Seeds) -> NDArray[np.bool_]:
    return np.searchsorted(known, seeds, "left") != np.searchsorted(known, seeds, "right")
