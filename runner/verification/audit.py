"""Going through all that a folder holds."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa

from problems.errors import InputError
from runner.analysis.collecting import COLUMNS, collect_samples
from runner.analysis.proofs import cross_examined
from runner.plan import run_id
from runner.store.lock import is_locked
from runner.store.manifest import read_manifest
from runner.store.parts import DamagedPart, each_part, read_part
from runner.store.schema import RUN_SCHEMA
from runner.store.seeds import StoredSeeds
from runner.verification import row_checks
from runner.verification.rebuilding import TASK_OF, rebuild
from runner.verification.row_checks import Row

_ROWS_AT_ONCE = 1024


@dataclass
class Audit:
    findings: list[str] = field(default_factory=list)
    runs: int = 0
    rescored: int = 0
    replayed: int = 0
    only_rescored: Counter[str] = field(default_factory=Counter)
    """By algorithm, the runs whose instance could be built again, but not the search."""
    obstacle: str | None = None
    """Why some cells could not be built again."""
    lost: dict[str, str] = field(default_factory=dict)
    """By algorithm, why it could not be built at all."""

    def note(self, row: Row, faults: Iterable[str]) -> bool:
        """Record a row's faults, and tell whether it has none."""
        try:
            found = list(faults)
        except InputError:
            raise  # Code that does not compile says nothing about the row.
        except Exception as error:  # A changed row or a plug-in may raise anything.
            found = [f"checking it raised {type(error).__name__}: {error}"]
        run = f"{row['algorithm']} on {row['instance']}, seed {row['seed']} (run {row['run_id']})"
        self.findings += [f"{run}: {fault}" for fault in found]
        return not found


def audit(folder: Path, sample_size: int, seed: int) -> Audit:
    manifest = read_manifest(folder)
    result = Audit()
    planned = {entry["cell_id"]: entry for entry in manifest["cells"]}
    rebuilt = rebuild(folder, manifest)
    cells, result.obstacle, result.lost = rebuilt.cells, rebuilt.obstacle, rebuilt.lost
    sample = _Sample(sample_size, seed)
    for row in _rows(folder, result):
        result.runs += 1
        cell = cells.get(row["cell_id"])
        result.note(row, row_checks.identity_faults(row, planned.get(row["cell_id"])))
        task = cell or rebuilt.tasks.get(TASK_OF(row))
        if result.note(row, row_checks.consistency_faults(row)) and task is not None:
            result.rescored += 1
            result.note(row, row_checks.score_faults(row, task.instance))
            if cell is None:
                result.only_rescored[row["algorithm"]] += 1
            # Under a limit on time, a run depends on the machine's speed.
            elif not cell.rules.is_timed:
                sample.offer(row)
    result.findings += _refuted_proofs(folder)
    for row in sample.rows:
        result.replayed += 1
        result.note(row, row_checks.replay_faults(row, cells[row["cell_id"]]))
    return result


def _refuted_proofs(folder: Path) -> Iterator[str]:
    parts = (rows for _, rows in each_part(folder, COLUMNS) if isinstance(rows, pa.Table))
    for each in cross_examined(collect_samples(b for rows in parts for b in rows.to_batches())):
        for seed in each.seed[each.refuted].tolist():
            run = f"{each.cell.algorithm} on {each.cell.instance}, seed {seed}"
            fault = "another run's answer or the optimum refutes its proof"
            yield f"{run} (run {run_id(each.cell.cell_id, seed)}): {fault}"


class _Sample:
    """A uniform sample of a stream (Vitter's algorithm R)."""

    def __init__(self, size: int, seed: int) -> None:
        self.rows: list[Row] = []
        self._size = size
        self._offered = 0
        self._random = random.Random(seed)

    def offer(self, row: Row) -> None:
        self._offered += 1
        if len(self.rows) < self._size:
            self.rows.append(row)
        elif (place := self._random.randrange(self._offered)) < self._size:
            self.rows[place] = row


def _rows(folder: Path, result: Audit) -> Iterator[Row]:
    seen = StoredSeeds()
    in_use = is_locked(folder)  # We may read a part, and then the one that replaces it.
    for path, rows in each_part(folder, sealed=True):
        if isinstance(rows, DamagedPart):
            result.findings.append(f"{path} {rows}")
            rows = _salvage(path)
        is_new = seen.add(rows)
        if not (is_new.all() or in_use):
            result.findings.append(f"{path} repeats {int((~is_new).sum()):,} stored runs")
        for batch in rows.filter(is_new).to_batches(_ROWS_AT_ONCE):
            yield from batch.to_pylist()


def _salvage(path: Path) -> pa.Table:
    """What can still be read of a changed part, so that the changed rows can be named."""
    try:
        return read_part(path)
    except DamagedPart:
        return RUN_SCHEMA.empty_table()
