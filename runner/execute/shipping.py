"""Packing code and cells for processes that may run on other machines."""

import importlib
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cloudpickle

from problems.errors import InputError
from problems.kernels.compiled import marked
from runner.execute.by_value import by_value
from runner.plan import Cell, ProblemInstance

_PACKAGES = ("algorithms", "problems", "runner")


def copy_code(folder: Path, plugins: Sequence[Path]) -> list[str]:
    """A snapshot of our packages, wherever they are installed, and of the plug-ins."""
    for name in _PACKAGES:
        source = importlib.import_module(name).__path__[0]
        shutil.copytree(source, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for plugin in plugins:
        shutil.copy2(plugin, folder)
    return sorted(map(str, folder.iterdir()))


@dataclass
class _Parcel:
    """Unpickles as its cells. Code that travels by value is not decorated again on arrival."""

    cells: dict[str, Cell]
    marks: list[Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return _with_marks, (self.cells, self.marks)


def pickled_instances(cells: Sequence[Cell]) -> Iterator[tuple[list[str], bytes]]:
    """The cells by instance: their ids, and one pickle that holds them and the instance."""
    groups: dict[ProblemInstance, dict[str, Cell]] = defaultdict(dict)
    for cell in cells:
        groups[cell.instance][cell.cell_id] = cell
    # Workers import a plug-in's files, so its classes must go by name.
    imported = {file.stem for cell in cells for file in cell.files}
    for instance, group in groups.items():
        modules = instance.modules.union(*(cell.algorithm.modules for cell in group.values()))
        modules -= imported
        marks = [each for each in list(marked) if each.__module__ in modules]
        try:
            with by_value(modules):
                pickled = cloudpickle.dumps(_Parcel(group, marks))
        except Exception as error:
            raise InputError(
                f"{instance.problem_name} on {instance.instance_name} cannot be sent to the "
                f"workers: {error}. Keep only plain data in problems and algorithms, and in the "
                "global values that they use, or use executor=local."
            ) from error
        yield list(group), pickled


def _with_marks(cells: dict[str, Cell], marks: list[Any]) -> dict[str, Cell]:
    marked.update(marks)
    return cells
