import io
import sys

from runner.execute.progress import showing_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_off_a_terminal_progress_is_a_plain_line(capsys):
    with showing_progress(2000) as progress:
        progress.update(runs=1500, failed=2, evaluations=0, seconds_left=75)
    assert capsys.readouterr().err == "1,500/2,000 runs, 2 failed, 0 evaluations/s, 0:01:15 left\n"


def test_on_a_terminal_it_is_a_bar(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with showing_progress(10) as progress:
        progress.update(runs=5, failed=0, evaluations=0, seconds_left=1)
    assert "5/10 runs" in terminal.getvalue()
    assert "\x1b[" in terminal.getvalue()
