"""Runs one outside solver on one problem, seed after seed, as `Engine` does a search."""

import math
import signal
import tempfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from algorithms.program.answer_log import AnswerLog, ProgramFailure
from algorithms.program.clock import Clock, Moment
from algorithms.program.conventions import BestSoFarLines, ResultFile
from algorithms.program.placeholders import filled, names_in
from algorithms.program.process import GuardedProcess
from algorithms.program.program import OutsideSolver
from algorithms.program.run_folder import PREFIX
from algorithms.run.engine import Stopped
from algorithms.run.outcome import Outcome
from algorithms.specialist import given, reduction_for
from problems.constraints import Constraints
from problems.errors import InputError
from problems.judge import Judge
from problems.problem import Problem

_POLL_SECONDS = 0.05
# The competitions' solvers tell their result by the exit code.
_NORMAL_EXITS, _UNSATISFIABLE = (0, 10, 20, 30), 20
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
        memory_limit: float | None = None,
    ) -> None:
        """`memory_limit` is in GB, and takes the place of the solver's own `memory_gb`."""
        solver.location.require_same_build()
        require_time_limit(type(solver).__name__, (time_limit, cpu_limit) != (None, None))
        self._reduction = reduction = reduction_for(solver, problem, constraints)
        form, kept = reduction.form, reduction.constraints
        self._problem, self._solver = problem, given(solver, form, kept)
        self._judge = Judge(form, reduction.optimum(problem, optimum), kept)
        cpu_limit = cpu_limit or math.inf
        wall_limit = time_limit or _WALL_PER_CPU_SECOND * cpu_limit + _WALL_ALLOWANCE
        self._limit = Moment(cpu_limit, wall_limit)
        self._memory_gb = memory_limit or solver.memory_gb
        self._memory_key = "memory_limit" if memory_limit else "memory_gb"
        self._placeholders = names_in(solver.words())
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
        self._log = log = AnswerLog(self._judge, Clock(self._limit, self._reduction.form.n))
        convention = self._solver.convention(log)
        process = self._start(seed, log.clock.deadline)
        try:
            try:
                result, is_whole = self._follow(process, log, convention)
            finally:
                process.close()
            self._check_report(process.report)
            was_stopped = process.was_signalled or log.clock.is_up
            if not log.solved:
                self._conclude(process.report["code"], convention, result, is_whole, was_stopped)
            outcome = log.outcome("time" if was_stopped else "gave_up")
            outcome = replace(outcome, peak_memory=process.report["memory"], output=process.tail)
            return outcome.lifted(self._problem, self._reduction)
        except ProgramFailure as failure:
            tail = process.tail.strip() or "(nothing)"
            name = Path(self._solver.words()[0]).name
            raise ProgramFailure(f"{name} failed: {failure}. Its output ends:\n{tail}") from None

    def _start(self, seed: int, deadline: Moment) -> GuardedProcess:
        solver = self._solver
        self._file = self._file or solver.instance_file(self._reduction.form)
        suffix, content = self._file
        folder = Path(tempfile.mkdtemp(prefix=PREFIX)).absolute()
        instance, result = folder / f"instance{suffix}", folder / "result"
        instance.write_bytes(content)
        values = solver.settings() | {"instance": instance, "result": result, "seed": seed}
        values["seconds"] = math.ceil(min(self._limit))
        home = solver.location.home
        return GuardedProcess(
            Path("/dev/null") if "instance" in self._placeholders else instance,
            deadline,
            command=[filled(word, values) for word in solver.words()],
            folder=folder,
            result=result,
            home=home.absolute() if home.is_dir() else Path.cwd(),
            typed=solver.location.typed,
            grace=solver.grace,
            memory=self._memory_gb * 2**30,
        )

    def _follow(
        self, process: GuardedProcess, log: AnswerLog, convention: BestSoFarLines
    ) -> tuple[bytes, bool]:
        """Read what comes in time. Returns its result file, and whether nothing came too late."""
        result, is_whole, improvements, bytes_before = b"", True, 0, 0
        while not process.report:
            for kind, moment, data in process.events(_POLL_SECONDS):
                log.clock.advance(moment)
                if kind == "signal":
                    log.clock.note_signal()
                elif log.clock.is_past_grace:
                    is_whole &= kind not in ("output", "result")
                elif kind == "output":
                    convention.feed(data)
                elif kind == "result":
                    with suppress(ProgramFailure):  # It may be half written.
                        _read_result(log, result := data)
                if log.solved:
                    return result, is_whole
            if self._stopped:
                raise Stopped
            if len(log.trace) > improvements:
                improvements, bytes_before = len(log.trace), process.bytes_read
            if process.bytes_read - bytes_before > _MOST_IDLE_BYTES + _BYTES_PER_ELEMENT * log.n:
                raise ProgramFailure(
                    f"it printed {_MOST_IDLE_BYTES >> 20} MB with no better answer"
                )
            process.terminate_at(Moment(0, 0) if self._expired else log.clock.deadline)
        return result, is_whole

    def _check_report(self, report: dict[str, Any]) -> None:
        if "error" in report:
            raise ProgramFailure(f"it could not be run ({report['error']})")
        if report["memory"] > self._memory_gb * 2**30:
            raise ProgramFailure(f"it took more than {self._memory_key}={self._memory_gb:g}")

    def _conclude(
        self,
        code: int | None,
        convention: BestSoFarLines,
        result: bytes,
        is_whole: bool,
        was_stopped: bool,
    ) -> None:
        """Take the last answer, and what the program claims by the way in which it ended."""
        log, was_killed = convention.log, code is None or code < 0
        if not was_stopped and code not in _NORMAL_EXITS:
            cause = signal.strsignal(-code) if code and was_killed else f"exit code {code}"
            raise ProgramFailure(f"it crashed ({cause})")
        # A shell tells by these codes that its solver was killed.
        was_killed |= code in (128 + signal.SIGTERM, 128 + signal.SIGKILL)
        with suppress(*[ProgramFailure] * was_stopped):  # Its last line may be half of one.
            convention.end(was_cut_off=was_killed or not is_whole)
        if is_whole and not was_killed:
            _read_result(log, result)
        if code == _UNSATISFIABLE and not log.clock.is_past_grace:
            log.claim_infeasible()
        if not (was_stopped or log.has_spoken):
            raise ProgramFailure("it ended with no answer that could be read (see `output`)")
        # One that is told the limit may end by itself at it, with nothing proved.
        had_time = not was_stopped and "seconds" not in self._placeholders
        if had_time and self._solver.proves_by_ending():
            log.claim_optimum()


def _read_result(log: AnswerLog, content: bytes) -> None:
    file = ResultFile(log)
    file.feed(content)
    file.end(was_cut_off=False)


def require_time_limit(name: str, is_timed: bool) -> None:
    if not is_timed:
        raise InputError(
            f"{name} runs outside, where no evaluations are counted, so it needs a limit on time: "
            "add cpu_limit=10, say."
        )
