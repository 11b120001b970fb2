"""What comes after a limit loses, and what was found in time is kept."""

import os
import sys
import threading
import time

import pytest

from algorithms.program import Program
from algorithms.program.answer_log import ProgramFailure
from algorithms.program.clock import Clock, Moment
from algorithms.program.engine import ProgramEngine
from algorithms.program.process import GuardedProcess
from tests.algorithms.program.test_program import PATH, SAT, run

PRELUDE = """
import os, signal, sys, time
def think(seconds):
    end = time.process_time() + seconds
    while time.process_time() < end: pass
def answer():
    print("v 2 3", flush=True)
    os._exit(0)
"""
DEAF = "trap '' TERM; "


@pytest.fixture
def python(tmp_path):
    def command(code):
        (tmp_path / "solver.py").write_text(PRELUDE + code)
        return f"{sys.executable} -S {tmp_path / 'solver.py'}"

    return command


@pytest.mark.parametrize("key", ["cpu_limit", "time_limit"])
@pytest.mark.parametrize("limit", [0.004, 0.05])
def test_thinking_for_ten_times_the_limit_loses(python, key, limit):
    script = DEAF + python(f"think({10 * limit}); answer()")
    outcome = run(script, optimum=2, **{key: limit})
    assert (outcome.has_answer, outcome.solved, outcome.ended_by) == (False, False, "time")


def test_searching_in_the_grace_loses_and_the_earlier_answer_stays(python):
    solver = "signal.signal(15, lambda *_: (think(0.2), answer())); print('v 1 2 3'); think(99)"
    assert run("exec " + python(solver), cpu_limit=0.3).best_utility == 3


def test_waiting_for_work_done_elsewhere_loses_under_a_time_limit():
    assert not run(DEAF + "sleep 1; echo v 2 3", time_limit=0.1).has_answer


def test_children_that_nobody_waits_for_are_charged(python):
    solver = """
signal.signal(signal.SIGCHLD, signal.SIG_IGN)
for _ in range(10):
    if not os.fork():
        think(0.1)
        os._exit(0)
    try: os.wait()
    except OSError: pass
answer()
"""
    assert not run(python(solver), cpu_limit=0.3).has_answer


@pytest.mark.parametrize("claim", ["echo s UNSATISFIABLE", "exit 20", "echo UNSAT > {result}"])
def test_a_late_proof_is_none(python, claim):
    outcome = run(f"{DEAF}{python('think(0.3)')}; {claim}", SAT, cpu_limit=0.03)
    assert (outcome.bound, outcome.ended_by) == (None, "time")


@pytest.mark.parametrize(
    "script",
    [
        "{}; true",
        "{} | cat",
        "cat | {} | cat",
        "timeout 99 {}; true",
        "exec {}",
        "{} > out; cat out",
        'said=$({}); echo "$said"',
        "while true; do {}; done",
    ],
)
def test_an_answer_printed_on_sigterm_is_kept_and_dated_at_the_limit(python, script):
    solver = "signal.signal(15, lambda *_: (time.sleep(0.2), answer())); think(99)"
    outcome = run(script.format(python(solver)), optimum=2, cpu_limit=0.4, grace=20)
    assert outcome.solved
    assert outcome.trace_seconds.tolist() == [outcome.cpu_seconds] == [0.4]


@pytest.mark.slow
def test_a_slow_reader_changes_no_time_and_delays_no_signal(python, monkeypatch):
    events = GuardedProcess.events
    monkeypatch.setattr(GuardedProcess, "events", lambda *given: time.sleep(1) or events(*given))
    solver = "signal.signal(15, lambda *_: answer()); print('v 1 2 3'); think(99)"
    outcome = run(python(solver), cpu_limit=0.4)
    assert outcome.trace_utility.tolist() == [3, 2]
    assert outcome.trace_seconds[0] < 0.3


def test_an_interruption_gets_the_answer_however_long_it_takes_to_print(python, tmp_path):
    ready = tmp_path / "ready"
    solver = "signal.signal(15, lambda *_: (think(0.2), answer()))\n"
    command = python(f"{solver}open('{ready}', 'w'); think(99)")
    engine = ProgramEngine(PATH, Program(command.split(), grace=30), cpu_limit=60)

    def interrupt():
        while not ready.exists():
            time.sleep(0.01)
        engine.expire()

    threading.Thread(target=interrupt, daemon=True).start()
    assert engine.run(0).best_utility == 2


def test_a_late_signal_does_not_shorten_the_grace():
    clock = Clock(Moment(1, 50), n=10)
    clock.advance(Moment(1.2, 2))
    assert clock.is_past_grace
    clock.note_signal()
    for cpu, is_past in (1.24, False), (1.26, True):
        clock.advance(Moment(cpu, 2))
        assert (clock.is_past_grace, clock.charged.cpu) == (is_past, 1)


def test_the_grace_grows_with_the_answer():
    small, large = Clock(Moment(1, 50), n=10), Clock(Moment(1, 50), n=100_000)
    for clock in (small, large):
        clock.advance(Moment(1.3, 2))
    assert (small.is_past_grace, large.is_past_grace) == (True, False)


def test_a_run_keeps_its_wall_time_its_memory_and_the_end_of_its_output(python):
    solver = "held = b'x' * 2**26; time.sleep(0.1); print('-' * 9000); answer()"
    outcome = run(f"{python(solver)}; sleep 0.2; echo bye >&2")
    assert outcome.wall_seconds > 0.2
    assert 2**26 < outcome.peak_memory < 2**28
    assert len(outcome.output) == 2000
    assert "v 2 3" in outcome.output and "bye" in outcome.output


def test_a_spike_of_memory_fails_even_a_run_that_reaches_the_target(python):
    program = Program(python("size = 40 << 20; b'x' * size; answer()").split())
    with pytest.raises(ProgramFailure, match=r"more than memory_limit=0\.04"):
        ProgramEngine(PATH, program, 2, cpu_limit=30, memory_limit=0.04).run(0)
    frugal = Program(program.command, memory_gb=0.001)
    assert ProgramEngine(PATH, frugal, 2, cpu_limit=30, memory_limit=1).run(0).solved


def test_a_script_s_loop_is_ended_and_a_tiny_program_takes_little_memory():
    began = time.monotonic()
    outcome = run("echo v 2 3; while true; do sleep 100; done", time_limit=0.1, grace=100)
    assert outcome.best_utility == 2 and outcome.peak_memory < 10e6
    assert time.monotonic() - began < 90


def test_a_program_takes_the_settings_that_its_caller_has_now():
    before = os.umask(0o022)
    try:
        for mask in (0o027, 0o077):
            os.umask(mask)
            assert run("umask >&2; echo v 2 3").output.count(f"{mask:04o}") == 1
    finally:
        os.umask(before)
