"""Random kills during a sweep, with a look at the stored rows after each."""

import random
import signal
import time
from collections import Counter
from contextlib import suppress

import psutil

from tests.chaos.host import program_of
from tests.runner.sweeping import COST_AND_PLACE, PATIENCE, Sweep, results, stored_rows, wait_until

_VICTIMS = ("driver", "worker", "node")
_SIGNALS = (signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGINT)
_SEEDS_PER_KILL = 200
_PAUSE = 0.1
"""Sleeping stretches the sweep over all the kills, at next to no cost in CPU."""


class Chaos:
    def __init__(self, cluster, folder, private, seed, tell=print):
        self._cluster = cluster
        self._folder = folder
        self.output = private / "chaos"
        self._random = random.Random(seed)
        self._tell = tell
        self._driver = None
        self._seen = {}

    def run(self, kills):
        """Returns the kills by victim. Raises AssertionError if a row came to harm."""
        self._sweep = Sweep(self._folder, _SEEDS_PER_KILL * kills, "[shc,compset_shc]")
        expected = self._sweep.undisturbed(**{"executor.workers": 1})
        self._expected = {row["run_id"]: row for row in expected}
        victims = [_VICTIMS[kill % len(_VICTIMS)] for kill in range(kills)]
        self._random.shuffle(victims)
        for number, victim in enumerate(victims, 1):
            # Where kills are slow in coming, the sweep must not end before the last.
            is_ahead = len(self._seen) > len(expected) * number / (2 * kills)
            self._sweep.cue(pause=10 * _PAUSE if is_ahead else _PAUSE)
            what = getattr(self, f"_kill_{victim}")()
            self._check_rows()
            self._tell(f"{number:3}. {what}: {len(self._seen):,} of {len(expected):,} rows stored")
        self._ensure_driver()
        for node in self._cluster.workers:
            self._await_work_on(node)
        self._sweep.cue(pause=0)
        assert self._driver.wait(PATIENCE) == 0, self._log.read_text()
        self._check_rows()
        assert results(self.output) == expected, "a row is lost or doubled"
        assert not list(self.output.glob("errors/*")), "a kill was blamed on a run"
        self._tell(f"All {len(expected):,} rows equal an undisturbed sweep's, each stored once.")
        return Counter(victims)

    @property
    def _log(self):
        return self._folder / "driver.log"

    def _kill_driver(self):
        # Any executor at any moment: half of the kills come early, while it is starting.
        where = self._ensure_driver(self._random.choice(["cluster", "embedded", "local"]))
        if self._random.random() < 0.5:
            self._await_progress()
        self._dawdle()
        number = self._random.choice(_SIGNALS)
        program_of(self._driver).send_signal(number)
        code = self._driver.wait(PATIENCE)
        assert code in (130, -number), f"exit code {code}\n{self._log.read_text()}"
        self._driver = None
        return f"{number.name} to the driver ({where})"

    def _kill_worker(self):
        self._ensure_driver()
        self._await_progress()
        self._dawdle()
        node = self._random.choice([self._cluster.head, *self._cluster.workers])
        while True:
            with suppress(psutil.NoSuchProcess):
                self._await_work_on(node).kill()
                return f"SIGKILL to a worker on {node.name}"

    def _kill_node(self):
        self._ensure_driver()
        self._await_progress()
        node = self._random.choice(self._cluster.workers)
        self._await_work_on(node)
        self._dawdle()
        self._cluster.kill_node(node)
        return f"{node.name} killed, {self._cluster.add_node().name} added"

    def _ensure_driver(self, where="cluster"):
        """Only a driver that is about to be killed runs off the cluster."""
        if self._driver is not None:
            return "cluster"
        executors = {
            "cluster": self._cluster.joining(),
            "embedded": {"executor": "ray", "executor.workers": 1},
            "local": {"executor.workers": 2},
        }
        arguments = self._sweep.arguments(output=self.output, **executors[where])
        self._driver = self._cluster.start_driver(arguments, self._log)
        return where

    def _await_progress(self):
        known = set(self.output.glob("runs/*"))
        self._await(lambda: set(self.output.glob("runs/*")) - known, "a new part")

    def _await_work_on(self, node):
        self._cluster.await_node(node)
        return self._await(lambda: node.processes("ray::run_batch"), f"work on {node.name}")[0]

    def _await(self, condition, what):
        def checked():
            assert self._driver.poll() is None, f"the sweep ended\n{self._log.read_text()}"
            return condition()

        return wait_until(checked, what)

    def _dawdle(self):
        time.sleep(self._random.uniform(0.2, 2.5))

    def _check_rows(self):
        """A row that was computed again would differ in `cpu_seconds`."""
        rows = {row["run_id"]: row for row in stored_rows(self.output)}
        for run_id, row in self._seen.items():
            assert rows.get(run_id) == row, f"run {run_id} was lost or changed"
        for run_id, row in rows.items():
            assert row | COST_AND_PLACE == self._expected[run_id]
        self._seen = rows
