import signal
import subprocess

import pytest

from tests.runner.sweeping import PATIENCE, RUNNER, Sweep, results, wait_until


@pytest.fixture
def start():
    started = []

    def start(arguments):
        started.append(subprocess.Popen([*RUNNER, *arguments], stderr=subprocess.PIPE, text=True))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_the_same_command_completes_a_sweep_that_was_cut_off(tmp_path, start, number):
    sweep = Sweep(tmp_path, seeds=300)
    expected = sweep.undisturbed()
    sweep.cue(pause=0.2)
    process = start(sweep.arguments(**{"executor.workers": 2}))
    wait_until(lambda: results(sweep.output), "a stored run")
    process.send_signal(number)
    assert process.wait(PATIENCE) == (130 if number == signal.SIGTERM else -number)
    assert len(results(sweep.output)) < len(expected)
    sweep.cue()
    assert sweep.run() == 0
    assert results(sweep.output) == expected


def test_ctrl_c_leaves_a_long_run_and_keeps_all_that_finished(tmp_path, start):
    sweep, log = Sweep(tmp_path, seeds=50), tmp_path / "finished"
    sweep.cue(hang=[sweep.undisturbed()[30]["solution"]], log=str(log))
    process = start(sweep.arguments(**{"executor.workers": 1}))
    wait_until(sweep.is_hanging, "the long run")
    process.send_signal(signal.SIGINT)
    said = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 130
    assert "repeat the command:\n  python -m runner --config-dir=" in said
    assert len(results(sweep.output)) == len(log.read_text().splitlines()) >= 30
