import io
import sys

from runner.execute.progress import showing_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_off_a_terminal_progress_is_a_plain_line(capsys):
    with showing_progress(2000, stored=500) as progress:
        progress.update(runs=1000, failed=2, evaluations=0, seconds_left=75)
    assert capsys.readouterr().err == "1,500/2,000 runs, 2 failed, 0:01:15 left\n"


def test_the_rate_holds_while_a_long_run_is_in_progress(capsys, monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: now)
    now = 0
    with showing_progress(3, unit="moves") as progress:
        for now in (50, 100, 150, 200):
            progress.update(now // 100, 0, evaluations=now // 100 * 5000, seconds_left=None)
    assert capsys.readouterr().err.splitlines() == [
        "0/3 runs",
        *["1/3 runs, 50 moves/s"] * 2,
        "2/3 runs, 50 moves/s",
    ]


def test_on_a_terminal_it_is_a_bar(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with showing_progress(10) as progress:
        progress.update(runs=5, failed=0, evaluations=0, seconds_left=1)
    assert "5/10 runs" in terminal.getvalue()
    assert "\x1b[" in terminal.getvalue()
