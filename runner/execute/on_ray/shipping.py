"""Getting code and instances to workers that share no file with the driver."""

import importlib
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import cloudpickle

from problems.errors import InputError
from runner.plan import Cell, Subject

_PACKAGES = ("algorithms", "problems", "runner")


def copy_code(folder: Path, plugins: Sequence[Path]) -> list[str]:
    """A snapshot of our packages, wherever they are installed, and of the plug-ins."""
    for name in _PACKAGES:
        source = importlib.import_module(name).__path__[0]
        shutil.copytree(source, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for plugin in plugins:
        shutil.copy2(plugin, folder)
    return sorted(map(str, folder.iterdir()))


def pickled_subjects(cells: Sequence[Cell]) -> Iterator[tuple[list[str], bytes]]:
    """The cells by subject: their ids, and one pickle that holds them and the instance."""
    groups: dict[Subject, dict[str, Cell]] = defaultdict(dict)
    for cell in cells:
        groups[cell.subject][cell.cell_id] = cell
    for subject, group in groups.items():
        try:
            pickled = cloudpickle.dumps(group)
        except Exception as error:
            raise InputError(
                f"{subject.problem_name} on {subject.instance_name} cannot be sent to Ray's "
                f"workers: {error}. Keep only plain data in problems and algorithms, "
                "or use executor=local."
            ) from error
        yield list(group), pickled
