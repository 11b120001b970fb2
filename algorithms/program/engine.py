"""Runs one outside solver on one problem, seed after seed, as `Engine` does a search."""

import math
import signal
import tempfile
import time
from pathlib import Path
from typing import Any

from algorithms.program.answer_log import AnswerLog, ProgramFailure
from algorithms.program.conventions import BestSoFarLines
from algorithms.program.process import GuardedProcess
from algorithms.program.program import INSTANCE, OutsideSolver
from algorithms.run.engine import Stopped
from algorithms.run.outcome import Outcome
from algorithms.specialist import given, reduction_for
from problems.constraints import Constraints
from problems.errors import InputError
from problems.judge import Judge
from problems.problem import Problem

_POLL_SECONDS = 0.05
# The competitions' solvers tell their result by the exit code.
_NORMAL_EXITS = (0, 10, 20, 30)
_MOST_IDLE_BYTES = 2**26
"""Of output between two improvements, beyond what the answers themselves take."""
_BYTES_PER_ELEMENT = 32
# Under a CPU limit alone, a program that waits for ever must not hold the sweep up for ever.
_WALL_PER_CPU_SECOND, _WALL_ALLOWANCE = 20, 30


class ProgramEngine:
    kernel_key = None

    def __init__(
        self,
        problem: Problem,
        solver: OutsideSolver,
        optimum: float | None = None,
        time_limit: float | None = None,
        cpu_limit: float | None = None,
        *,
        constraints: Constraints | None = None,
    ) -> None:
        require_time_limit(type(solver).__name__, (time_limit, cpu_limit) != (None, None))
        self._reduction = reduction = reduction_for(solver, problem, constraints)
        form, kept = reduction.form, reduction.constraints
        self._problem, self._solver = problem, given(solver, form, kept)
        self._judge = Judge(form, reduction.optimum(problem, optimum), kept)
        self._cpu_limit = cpu_limit or math.inf
        self._wall_limit = time_limit or _WALL_PER_CPU_SECOND * self._cpu_limit + _WALL_ALLOWANCE
        self._file: tuple[str, bytes] | None = None
        self._log: AnswerLog | None = None
        self._stopped = self._expired = False

    def needs_compiling(self) -> bool:
        return False

    def compile(self) -> None:
        pass

    def stop(self) -> None:
        self._stopped = True

    def expire(self) -> None:
        self._expired = True

    def is_refuted(self) -> bool:
        return False  # A program ends when it knows.

    def progress(self) -> tuple[int, float | None]:
        trace = self._log.trace if self._log else []
        return len(trace), self._reduction.utility(self._problem, trace[-1][1]) if trace else None

    def run(self, seed: int) -> Outcome:
        self._expired = False
        process = self._start(seed)
        self._log = log = AnswerLog(self._judge, process.cpu_time_by_now)
        convention = self._solver.convention(log)
        try:
            try:
                was_signalled = self._follow(process, log, convention)
            finally:
                report = process.close()
            self._conclude(process, log, convention, report, was_signalled)
            outcome = log.outcome(report["seconds"], "time" if was_signalled else "gave_up")
            return outcome.lifted(self._problem, self._reduction)
        except ProgramFailure as failure:
            tail = process.tail.decode(errors="replace").strip() or "(nothing)"
            name = Path(self._solver.words()[0]).name
            raise ProgramFailure(f"{name} failed: {failure}. Its output ends:\n{tail}") from None

    def _start(self, seed: int) -> GuardedProcess:
        self._file = self._file or self._solver.instance_file(self._reduction.form)
        suffix, content = self._file
        folder = Path(tempfile.mkdtemp(prefix="compset-runner-"))
        path = folder / f"instance{suffix}"
        path.write_bytes(content)
        seconds = math.ceil(min(self._cpu_limit, self._wall_limit))
        words = self._solver.words()
        command = [
            word.replace("{seed}", str(seed))
            .replace("{seconds}", str(seconds))
            .replace(INSTANCE, str(path))
            for word in words
        ]
        takes_path = any(INSTANCE in word for word in words)
        return GuardedProcess(command, folder, Path("/dev/null") if takes_path else path)

    def _follow(self, process: GuardedProcess, log: AnswerLog, convention: BestSoFarLines) -> bool:
        """Read until the output ends. True if the program was told to stop."""
        next_look = time.monotonic()
        kill_at, improvements, bytes_before = math.inf, 0, 0
        while process.is_open:
            for line in process.lines(_POLL_SECONDS):
                if not log.solved:
                    convention.read(line)
            if self._stopped:
                raise Stopped
            if len(log.trace) > improvements:
                improvements, bytes_before = len(log.trace), process.bytes_read
            if process.bytes_read - bytes_before > _MOST_IDLE_BYTES + _BYTES_PER_ELEMENT * log.n:
                raise ProgramFailure(
                    f"it printed {_MOST_IDLE_BYTES >> 20} MB with no better answer"
                )
            if log.solved or (now := time.monotonic()) >= kill_at:
                process.kill()
            elif now >= next_look:
                next_look = now + _POLL_SECONDS
                if self._is_out_of_time(process, log) and kill_at == math.inf:
                    process.terminate()
                    kill_at = now + self._solver.grace
        return kill_at < math.inf

    def _is_out_of_time(self, process: GuardedProcess, log: AnswerLog) -> bool:
        cpu_time, memory = process.usage()
        if memory > self._solver.memory_gb * 2**30:
            raise ProgramFailure(f"it took more than memory_gb={self._solver.memory_gb:g}")
        spent = log.seconds(cpu_time) >= self._cpu_limit or log.wall_seconds() >= self._wall_limit
        return spent or self._expired

    def _conclude(
        self,
        process: GuardedProcess,
        log: AnswerLog,
        convention: BestSoFarLines,
        report: dict[str, Any],
        was_signalled: bool,
    ) -> None:
        if "error" in report:
            raise ProgramFailure(f"it could not be run ({report['error']})")
        if log.solved:
            return
        code = report["code"]
        was_cut_off = code is None or code < 0
        if not was_signalled and code not in _NORMAL_EXITS:
            cause = signal.strsignal(-code) if was_cut_off else f"exit code {code}"
            raise ProgramFailure(f"it crashed ({cause})")
        if not was_cut_off:
            convention.read(process.last_line())
        convention.finish(was_cut_off)
        if not (was_signalled or log.has_spoken):
            raise ProgramFailure("it ended with no answer that could be read (see `output`)")
        # One that is told the limit may end by itself at it, with nothing proved.
        had_time = not was_signalled and "{seconds}" not in " ".join(self._solver.words())
        if had_time and self._solver.proves_by_ending():
            log.claim_optimum()


def require_time_limit(name: str, is_timed: bool) -> None:
    if not is_timed:
        raise InputError(
            f"{name} runs outside, where no evaluations are counted, so it needs a limit on time: "
            "add cpu_limit=10, say."
        )
