"""Small sweeps for tests, and ways to look at what they stored that use none of our readers."""

import json
import sys
import time
from pathlib import Path
from unittest import mock

import pyarrow.parquet as pq

from runner.cli import main

CHECKOUT = Path(__file__).resolve().parents[2]
SCRIPTED = Path(__file__).parent / "scripted"
RUNNER = [sys.executable, "-m", "runner"]
COST_AND_PLACE = dict.fromkeys(["trace_seconds", "cpu_seconds", "host", "cpu_model"])
COST_AND_PLACE |= dict.fromkeys(["wall_seconds", "peak_memory"])
PATIENCE = 180
"""Far more than anything needs: it only ends a test that would otherwise hang."""


class Sweep:
    """A grid on the scripted plug-in. Its runs are so short that no two share a solution."""

    def __init__(self, folder, seeds=12, algorithms="[shc]", plugins=SCRIPTED):
        self.folder = Path(folder)
        self.output = self.folder / "out"
        self.script = self.folder / "script.json"
        self._plugins = plugins
        self._settings = {
            "problem": "scripted",
            "problem.script": self.script,
            "instances": "[planted_clique:n60:seed1,planted_clique:n50:seed2]",
            "algorithms": algorithms,
            "seeds": seeds,
            "budget": 20,
            "executor": "local",
            "output": self.output,
        }

    def arguments(self, **changes):
        settings = self._settings | changes
        given = (f"{key}={value}" for key, value in settings.items() if value is not None)
        return [f"--config-dir={self._plugins}", *given]

    def run(self, **changes):
        return without_report(self.arguments(**changes))

    def undisturbed(self, **changes):
        """The rows that every way of running this grid must end with."""
        folder = self.folder / "undisturbed"
        assert self.run(output=folder, **changes) == 0
        return results(folder)

    def cue(self, **script):
        draft = self.folder / "draft.json"
        draft.write_text(json.dumps(script))
        draft.replace(self.script)

    def is_hanging(self):
        return Path(f"{self.script}.hanging").exists()


def without_report(arguments):
    """The exit code of a command, run in this process. Its report would take most of the time."""
    with mock.patch("runner.sweeping.show_results"):
        return main(arguments)


def stored_rows(folder):
    """All rows under runs/, repeats included."""
    while True:
        try:
            parts = [pq.read_table(path) for path in Path(folder).glob("runs/*.parquet")]
        except FileNotFoundError:
            continue  # A sweep has just joined some parts.
        rows = [row for part in parts for row in part.to_pylist()]
        return sorted(rows, key=lambda row: (row["cell_id"], row["seed"]))


def results(folder):
    """The rows without the columns that tell of cost and place."""
    return [row | COST_AND_PLACE for row in stored_rows(folder)]


def snapshot(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value
