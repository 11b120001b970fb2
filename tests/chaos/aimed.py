"""Kills aimed at short moments, on one machine and without Ray, so that each costs little.

A round starts from a folder in the released format, and sweeps it with a general search, a
specialist and an outside program, until a sweep survives. Then the next round begins.
"""

import multiprocessing
import os
import random
import shutil
import signal
import sys
import threading
import time
from collections import Counter
from itertools import count
from pathlib import Path

import psutil
import pyarrow.parquet as pq

from runner.execute import work
from runner.store import compaction, writer
from tests.runner.sweeping import (
    CHECKOUT,
    COST_AND_PLACE,
    PATIENCE,
    SCRIPTED,
    Sweep,
    results,
    stored_rows,
    wait_until,
)

_RELEASED = CHECKOUT / "tests/released/format_1"
_ALGORITHMS = {"search": "shc", "specialist": "swap_clique", "program": "guess"}
_STORE_VICTIMS = ("migration", "store")
_SIGNALS = (signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGINT)
_FILE_EVENTS = ("open", "os.link", "os.mkdir", "os.remove", "os.rename", "os.rmdir", "os.scandir")
# Its first answer is a poor one, which a run that was cut short must not store as its result.
_PROGRAM = '#!/bin/sh\necho v\nsleep 0.1\necho v "$(($1 % 50 + 1))"\n'
_PRELOADED = [__name__, "runner.sweeping", "runner.config.planning", "numba.core.registry"]
_PRELOADED += ["pandas", "pyarrow.dataset", "runner.execute.local", "problems.max_clique"]


class AimedChaos:
    def __init__(self, folder, seed, tell=print):
        plugins = shutil.copytree(SCRIPTED, folder / "plugins")
        self._program = plugins / "guess"
        self._program.write_text(_PROGRAM)
        self._program.chmod(0o755)
        (plugins / "algorithm").mkdir()
        (plugins / "algorithm/guess.yaml").write_text(
            '_target_: algorithms.program.Program\ncommand: [./guess, "{seed}"]\n'
        )
        self._sweep = Sweep(folder, 6, f"[{','.join(_ALGORITHMS.values())}]", plugins)
        self._settings = {"budget": 100_000, "cpu_limit": 100, "executor.workers": 2}
        self._settings |= {"problem": "max_clique", "problem.script": None}
        self._random = random.Random(seed)
        self._tell = tell
        self._kills = Counter()
        self._forks = multiprocessing.get_context("forkserver")
        self._forks.set_forkserver_preload(_PRELOADED)

    def run(self, kills):
        """Returns the kills by victim. Raises AssertionError if a row came to harm."""
        expected = self._sweep.undisturbed(**self._settings)
        assert {row["algorithm"] for row in expected} == set(_ALGORITHMS.values())
        self._expected = {row["run_id"]: row for row in expected}
        while self._kills.total() < kills:
            self._round(kills)
        return self._kills

    def _round(self, kills):
        output = self._sweep.output
        shutil.rmtree(output, ignore_errors=True)
        shutil.copytree(_RELEASED, output)
        seen = {row["run_id"]: row for row in stored_rows(output)}
        released = set(seen)
        while True:
            is_old = "ended_by" not in pq.read_schema(next(output.glob("runs/*"))).names
            victim = self._random.choice(["store", *_ALGORITHMS])
            if is_old and self._random.random() < 0.7:
                victim = "migration"
            victim = victim if self._kills.total() < kills else None
            number = signal.SIGKILL if victim in _STORE_VICTIMS else self._random.choice(_SIGNALS)
            code = self._drive(victim, number)
            seen = self._checked_rows(seen, released)
            if code == 0:
                break
            assert code in (130, -number), f"exit code {code}\n{self._log.read_text()[-3000:]}"
            self._kills[victim] += 1
            self._tell(f"{self._kills.total():3}. {number.name} in the {victim}: {len(seen)} rows")
        ours = [row for row in results(output) if row["run_id"] not in released]
        assert ours == list(self._expected.values()), "a row is lost or doubled"

    @property
    def _log(self):
        return self._sweep.folder / "aimed.log"

    def _drive(self, victim, number):
        arguments = self._sweep, self._settings, self._log, victim, number, self._random.random()
        driver = self._forks.Process(target=_doomed_sweep, args=arguments)
        driver.start()
        driver.join(PATIENCE)
        wait_until(lambda: not self._programs(), "the outside programs to end")
        return driver.exitcode

    def _programs(self):
        commands = (each.info["cmdline"] or [] for each in psutil.process_iter(["cmdline"]))
        return [command for command in commands if str(self._program) in command]

    def _checked_rows(self, seen, released):
        """As an outside reader finds them. A row that was made again would differ in its times."""
        output = self._sweep.output
        listed = stored_rows(output)
        rows = {row["run_id"]: row for row in listed}
        assert len(rows) == len(listed), "a run is there twice"
        assert len(set(map(len, listed))) == 1, "two formats are mixed"
        for run_id, row in seen.items():
            assert row.items() <= rows[run_id].items(), f"run {run_id} was changed"
        for run_id in rows.keys() - released:
            assert rows[run_id] | COST_AND_PLACE == self._expected[run_id]
        assert not list(output.glob("errors/*")), "a kill was blamed on a run"
        return rows


def _doomed_sweep(sweep, settings, log, victim, number, chance):
    sys.stdout = sys.stderr = Path(log).open("a", buffering=1)  # noqa: SIM115
    # So that a sweep of a second writes, and joins its parts, many times.
    writer._FLUSH_SECONDS, compaction.MOST_SMALL_PARTS = 0, 2
    if victim in _STORE_VICTIMS:
        _kill_at_file_operation(sweep.output, int(chance * (50 if victim == "migration" else 120)))
    elif victim:
        _signal_during_run(_ALGORITHMS[victim], number, chance)
    code = sweep.run(**settings)
    os._exit(code)


def _kill_at_file_operation(folder, position):
    """Counting from the first draft that the writer makes. The migration takes 50 of them."""
    operations, has_begun = count(), False

    def watch(event, arguments):
        nonlocal has_begun
        if event in _FILE_EVENTS and str(folder) in (path := str(arguments[0])):
            has_begun |= event == "open" and ".staging/" in path
            if has_begun and next(operations) == position:
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)


def _signal_during_run(algorithm, number, chance):
    """Into the algorithm's second run or a later one, by a part of the time of the run before."""
    run_and_score, durations, once = work.run_and_score, [], threading.Lock()

    def watched(cell, engine, seed):
        if cell.algorithm.name != algorithm:
            return run_and_score(cell, engine, seed)
        if durations and once.acquire(blocking=False):
            threading.Timer(chance * durations[-1], os.kill, [os.getpid(), number]).start()
        began = time.monotonic()
        try:
            return run_and_score(cell, engine, seed)
        finally:
            durations.append(time.monotonic() - began)

    work.run_and_score = watched
