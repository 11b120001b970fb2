"""What a Ray worker does with a batch."""

import hashlib
import os
import pickle
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from runner.execute.batch import Done
from runner.execute.on_ray.messages import WorkerSetup

if TYPE_CHECKING:
    from runner.plan import Cell

_MOST_BYTES_KEPT = 256 << 20
_opened: dict[int, tuple[int, Mapping[str, "Cell"]]] = {}
"""The instances that this worker has unpickled, with their sizes, least recently used first."""


def run_batch(batch: bytes, setup: WorkerSetup, instances: Sequence[int], *shared: Any) -> bytes:
    if not _opened:
        os.environ.update(setup.environment)
        os.chdir(setup.working_folder)
        # A fresh worker would import the edited file, and store its runs as the old one's.
        for path, expected in setup.sources.items():
            if digest(Path(path)) != expected:
                refusal = f"{path} was edited during the sweep. Repeat the command to go on."
                return pickle.dumps(Done(refusal=refusal))
    cells: dict[str, Cell] = {}
    for instance, pickled in zip(instances, shared, strict=True):
        cells.update(_open(instance, pickled))
    job = pickle.loads(batch)
    if callable(job):  # One call of a utility, for `solve`.
        return pickle.dumps(job(cells))
    from runner.execute.work import Work  # The gateway imports this module, and needs no Numba.

    work = Work(job, cells)
    # Ray recalls a task by interrupting this thread, which a compiled run would not notice.
    thread = threading.Thread(target=work.run, daemon=True)
    try:
        thread.start()
        while thread.is_alive():
            thread.join(0.05)
    except KeyboardInterrupt:
        work.stop()
    return pickle.dumps(work.done(), pickle.HIGHEST_PROTOCOL)


def digest(path: Path) -> bytes:
    return hashlib.sha256(path.read_bytes()).digest()


def _open(instance: int, pickled: Any) -> Mapping[str, "Cell"]:
    # A copy, not a view of the object store: Numba would compile anew for read-only arrays.
    known = _opened.pop(instance, None)
    _opened[instance] = known or (len(pickled), pickle.loads(pickled))
    while len(_opened) > 1 and sum(size for size, _ in _opened.values()) > _MOST_BYTES_KEPT:
        del _opened[next(iter(_opened))]
    return _opened[instance][1]
