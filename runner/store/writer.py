"""The one object that changes an output folder."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa

from problems.errors import InputError
from runner.plan import Plan
from runner.store.compaction import compact
from runner.store.durable import STAGING, discard_drafts, explaining_write_errors, write_durably
from runner.store.failures import Failure, read_failures, write_failure
from runner.store.lock import locked
from runner.store.manifest import MANIFEST, Manifest, read_manifest, write_manifest
from runner.store.parts import write_part
from runner.store.repair import repair
from runner.store.swapping import RUNS, settle_swap

CONFIG = "config.yaml"
_FLUSH_SECONDS = 2.0
_FLUSH_BYTES = 32 << 20


class Writer:
    """Adds runs, failures and the manifest to a folder. `open_writer` gives one, and locks."""

    def __init__(self, folder: Path, confirm_lock: Callable[[], None]) -> None:
        self.folder = folder
        self._confirm_lock = confirm_lock
        self.manifest = read_manifest(folder)
        with explaining_write_errors(folder):
            settle_swap(folder)
            discard_drafts(folder)
            self.stored = repair(folder)
            (folder / RUNS).mkdir(exist_ok=True)
        self.earlier_failures = list(read_failures(folder))
        self._waiting: list[pa.Table] = []
        self._waiting_bytes = 0
        self._flushed_at = float("-inf")

    def add(self, rows: pa.Table) -> int:
        """Store those of the rows whose runs are not stored yet, and return their number."""
        is_new = self.stored.add(rows)
        if is_new.any():
            self._waiting.append(rows if is_new.all() else rows.filter(is_new))
            self._waiting_bytes += self._waiting[-1].nbytes
        return int(is_new.sum())

    def add_failure(self, failure: Failure) -> None:
        write_failure(self.folder, failure)

    def save_manifest(self, manifest: Manifest) -> None:
        self._confirm_lock()
        write_manifest(self.folder, manifest)
        self.manifest = manifest

    def note_invocation(self, plan: Plan, invocation: dict[str, Any]) -> None:
        """Store the plan's config, and enter the call in the manifest for its next saving."""
        self.manifest["revisions"] = dict(plan.revisions) | self.manifest["revisions"]
        self.manifest["invocations"].append(invocation)
        self.save_config(plan.config_yaml)

    def save_config(self, config_yaml: str) -> None:
        write_durably(self.folder, CONFIG, config_yaml.encode(errors="surrogateescape"))

    def flush_if_due(self) -> None:
        overdue = time.monotonic() - self._flushed_at >= _FLUSH_SECONDS
        if self._waiting and (overdue or self._waiting_bytes >= _FLUSH_BYTES):
            self.flush()
            with explaining_write_errors(self.folder):
                compact(self.folder)

    def flush(self) -> None:
        waiting, self._waiting, self._waiting_bytes = self._waiting, [], 0
        if waiting:
            self._confirm_lock()
            with explaining_write_errors(self.folder):
                settle_swap(self.folder)  # After a swap that failed, runs/ must not begin anew.
            write_part(self.folder, pa.concat_tables(waiting))
            self._flushed_at = time.monotonic()
        self._forget_failures_made_good()

    def _forget_failures_made_good(self) -> None:
        failures, self.earlier_failures = self.earlier_failures, []
        for failure in failures:
            if self.stored.has(failure.cell_id, failure.seed):
                with explaining_write_errors(self.folder):
                    (self.folder / failure.file_name).unlink(missing_ok=True)
            else:
                self.earlier_failures.append(failure)


@contextmanager
def open_writer(folder: Path) -> Iterator[Writer]:
    """Lock, repair and migrate the folder. However the block ends, its rows are written."""
    read_manifest(folder)  # A newer format is refused before even the lock file is made.
    _refuse_foreign(folder)
    folder = folder.absolute()  # A search may change the working folder.
    with locked(folder) as confirm_lock:
        writer = Writer(folder, confirm_lock)
        try:
            yield writer
        finally:
            writer.flush()


def _refuse_foreign(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError.at(folder, None, "is a file. Give a folder as the output.")
    ours = (folder / MANIFEST).exists() or (folder / STAGING).exists()
    if not ours and (folder / CONFIG).exists():
        raise InputError.at(
            folder, None, f"holds a {CONFIG} that no sweep wrote. Choose another output folder."
        )
