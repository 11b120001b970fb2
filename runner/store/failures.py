"""Failed runs, one JSON file each under `errors/`."""

import json
import logging
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from runner.plan import Cell, run_id
from runner.store.durable import write_durably

ERRORS = "errors"
ALIKE_TO_SKIP = 5
"""A cell is given up once so many runs have failed in one way, and none has succeeded."""


@dataclass(frozen=True)
class Failure:
    cell_id: str
    problem: str
    instance: str
    algorithm: str
    seed: int
    cause: str
    traceback: str = ""

    @property
    def file_name(self) -> str:
        return f"{ERRORS}/{run_id(self.cell_id, self.seed)}.json"

    def __str__(self) -> str:
        return f"{self.algorithm} on {self.instance}, seed {self.seed}: {self.cause}"


def failure_of(cell: Cell, seed: int, cause: str, traceback: str) -> Failure:
    instance = cell.instance
    names = instance.problem_name, instance.instance_name, cell.algorithm.name
    return Failure(cell.cell_id, *names, seed, cause, traceback)


def write_failure(folder: Path, failure: Failure) -> None:
    write_durably(folder, failure.file_name, json.dumps(asdict(failure), indent=1).encode())


def read_failures(folder: Path) -> Iterator[Failure]:
    for path in sorted((folder / ERRORS).glob("*.json")):
        try:
            yield Failure(**json.loads(path.read_bytes()))
        except FileNotFoundError:
            continue  # A running sweep has just made it good.
        except (ValueError, TypeError):
            logging.getLogger(__name__).warning("%s is no record of a failed run: ignored.", path)
