"""Fills the kernel cache ahead of time, for an image or the nodes of a cluster."""

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import replace

from problems.kernels.native import kernel_cache
from runner.blame import blaming
from runner.config.command_line import parse_command_line
from runner.config.keywords import invocation_of
from runner.config.settings import read_request
from runner.config.yaml_files import load_yaml
from runner.execute.compiling import Compiler
from runner.execute.running import engine_for
from runner.plan import Cell
from runner.planning.grid import plan_sweep
from runner.solving.tasks import prepare
from runner.store.durable import explaining_write_errors
from runner.text import counted

_WORKERS = 4
"""Further workers run other searches, and these reach the end of nearly every list."""


def samples() -> dict[str, list[str]]:
    """Generated instances of each built-in problem."""
    return dict(load_yaml(invocation_of({}).library.built_in / "solve.yaml")["samples"])


def cells_of_samples() -> Iterator[Cell]:
    for problem, instances in samples().items():
        for instance in instances:
            (task,) = prepare(problem, instance, workers=_WORKERS, progress=False)
            yield from (replace(task.cell, algorithm=search) for search in task.portfolio)


def cells_of_sweep(settings: list[str]) -> Iterator[Cell]:
    for invocation in parse_command_line(settings).invocation.per_experiment():
        yield from plan_sweep(read_request(invocation)).cells


def fill_cache(cells: Iterable[Cell]) -> str:
    """Compile what the cells need and the cache lacks. Returns a sentence that says how much."""
    folder, compiler, count = kernel_cache.folder(), Compiler(), 0
    # Elsewhere a cache that cannot be written only costs time. Here it would cost the point.
    with explaining_write_errors(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    for cell in cells:
        with blaming(cell.files, f"compiling {cell.algorithm.name}"):
            if (engine := engine_for(cell)).needs_compiling():
                compiler.announce(cell, engine)
                engine.compile()
                count += 1
    return f"Compiled {counted(count, 'kernel')} into {folder}."
