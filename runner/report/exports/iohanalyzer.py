"""The traces of all runs in the format of IOHanalyzer and iohinspector."""

import hashlib
import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from runner.analysis.blocks import Block, Row, Variant, arrange, grouped
from runner.report.findings import Findings
from runner.report.wording import file_stem
from runner.store.durable import explaining_write_errors
from runner.store.reading import read_batches
from runner.text import printable

_COLUMNS = ["cell_id", "seed", "evaluations", "trace_evaluations", "trace_utility"]
_ROWS_AT_ONCE = 4096
_MOST_FUNCTION = _MOST_DIMENSION = 2**16 - 1
"""iohinspector keeps both in 16 bits."""


@dataclass
class _Log:
    """The two files of one cell: an index of its runs, and their traces in the same order."""

    folder: Path
    function: int
    block: Block
    row: Row
    variant: Variant
    runs: dict[int, tuple[int, int, float]] = field(default_factory=dict)
    """By seed: all evaluations, the one that found the best U, and that U."""
    worst: float = -math.inf
    """The highest finite U in its traces."""

    @property
    def dimension(self) -> int:
        return min(self.row.cell.n, _MOST_DIMENSION)

    @property
    def data_path(self) -> str:
        return f"data_f{self.function}/IOHprofiler_f{self.function}_DIM{self.dimension}.dat"

    def append(self, runs: list[dict[str, Any]]) -> None:
        path = self.folder / self.data_path
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a", encoding="ascii") as file:
            for run in (each for each in runs if each["trace_utility"]):  # A refutation has none.
                points = list(zip(run["trace_evaluations"], run["trace_utility"], strict=True))
                found_at, best = points[-1]
                self.worst = max([self.worst, *(y for _, y in points if y < math.inf)])
                self.runs[run["seed"]] = run["evaluations"], found_at, best
                if run["evaluations"] > found_at:
                    points.append((run["evaluations"], best))
                file.write("evaluations raw_y\n" + "".join(f"{x} {y!r}\n" for x, y in points))

    def append_failures(self, worst: float) -> None:
        """A failed run spends its limit at the worst U that any run on the instance had."""
        sample = self.row.samples[self.variant]
        pairs = zip(
            sample.seed[sample.failed], sample.spent("evaluations")[sample.failed], strict=True
        )
        flat = {"trace_evaluations": [1], "trace_utility": [worst]}
        self.append(
            [flat | {"seed": int(seed), "evaluations": int(spent)} for seed, spent in pairs]
        )

    def write_index(self) -> None:
        runs = [
            {"instance": 1, "evals": spent, "best": {"evals": at, "y": y, "x": []}, "seed": seed}
            for seed, (spent, at, y) in self.runs.items()
        ]
        index = {
            "version": "0.3.18",
            "suite": printable(self.block.cell.problem),
            "function_id": self.function,
            "function_name": printable(f"{self.block.title}: {self.row.label}"),
            "maximization": False,
            "algorithm": {"name": printable(self.variant.label), "info": self.variant.params},
            "attributes": ["evaluations", "raw_y"],
            "experiment_attributes": [{"elements": str(self.row.cell.n)}],
            "run_attributes": ["seed"],
            "scenarios": [{"dimension": self.dimension, "path": self.data_path, "runs": runs}],
        }
        (self.folder / f"IOHprofiler_f{self.function}.json").write_text(json.dumps(index), "ascii")


def write_iohanalyzer(findings: Findings) -> Path:
    """Replace `iohanalyzer` in the output folder. Each instance is a function whose value is U."""
    folder, blocks = findings.folder, arrange(findings.stored, view=findings.view)
    target = folder / "iohanalyzer"
    with explaining_write_errors(folder), TemporaryDirectory(prefix=".ioh", dir=folder) as scratch:
        draft = Path(scratch, target.name)
        draft.mkdir()
        _write_logs(folder, _logs(blocks, draft))
        if target.exists():
            target.rename(Path(scratch, "replaced"))
        draft.rename(target)
    return target


def _logs(blocks: list[Block], root: Path) -> dict[str, _Log]:
    numbers: dict[str, int] = {}
    logs = {}
    taken: set[int] = set()
    for block, row in ((each, row) for each in blocks for row in each.rows):
        function = _function_id(row)
        while function in taken:
            function = function % max(_MOST_FUNCTION, len(taken) + 1) + 1
        taken.add(function)
        for variant, sample in row.samples.items():
            number = numbers.setdefault(variant.label, len(numbers) + 1)
            folder = root / f"{number}-{file_stem(variant.label)}"
            logs[sample.cell.cell_id] = _Log(folder, function, block, row, variant)
    return logs


def _function_id(row: Row) -> int:
    """From the task alone, so that exports agree on it and can be loaded together."""
    cell = row.cell
    task = cell.problem, cell.problem_params, cell.constraints, cell.problem_revision
    *usual, memory = vars(cell.rules).values()
    rules = cell.optimum, *usual, *filter(None, [memory])
    digest = hashlib.sha256(json.dumps([task, cell.instance_hash, rules]).encode()).digest()
    return 1 + int.from_bytes(digest) % _MOST_FUNCTION


def _write_logs(folder: Path, logs: dict[str, _Log]) -> None:
    for batch in read_batches(folder, _COLUMNS):
        for start in range(0, len(batch), _ROWS_AT_ONCE):
            runs = batch.slice(start, _ROWS_AT_ONCE).to_pylist()
            for cell_id, of_cell in grouped(runs, lambda run: run["cell_id"]).items():
                if cell_id in logs:  # A running sweep may have begun another cell since.
                    sample = logs[cell_id].row.samples[logs[cell_id].variant]
                    counted = set(sample.seed[~sample.failed].tolist())
                    logs[cell_id].append([run for run in of_cell if run["seed"] in counted])
    for alike in grouped(logs.values(), lambda log: log.function).values():
        worst = max(log.worst for log in alike)
        for log in alike:
            if worst > -math.inf:
                log.append_failures(worst)
            if log.runs:
                log.write_index()
