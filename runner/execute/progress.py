"""A progress bar on a terminal, and an occasional plain line elsewhere."""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from runner.console import say

_BAR_SECONDS = 0.5
_LINE_SECONDS = 10.0
_RATE_WINDOW_SECONDS = 10.0


class Progress:
    def __init__(self, total: int, interval: float, show: Callable[[int, str], None]) -> None:
        self._total = total
        self._interval = interval
        self._show = show
        self._shown_at = time.monotonic()
        self._samples = deque([(self._shown_at, 0)])

    def is_due(self) -> bool:
        return time.monotonic() - self._shown_at >= self._interval

    def update(self, runs: int, failed: int, evaluations: int, seconds_left: float | None) -> None:
        self._shown_at = time.monotonic()
        facts = [f"{runs:,}/{self._total:,} runs"]
        if failed:
            facts.append(f"{failed:,} failed")
        facts.append(f"{_short(self._rate(evaluations))} evaluations/s")
        if seconds_left is not None:
            facts.append(f"{timedelta(seconds=round(min(seconds_left, 1e12)))} left")
        self._show(runs + failed, ", ".join(facts))

    def _rate(self, evaluations: int) -> float:
        now = self._shown_at
        while len(self._samples) > 1 and now - self._samples[1][0] >= _RATE_WINDOW_SECONDS:
            self._samples.popleft()
        then, earlier = self._samples[0]
        self._samples.append((now, evaluations))
        return (evaluations - earlier) / (now - then)


@contextmanager
def showing_progress(total: int) -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield Progress(total, _LINE_SECONDS, lambda _, text: say(text))
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(None), progress.TextColumn("{task.description}")
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, auto_refresh=False, transient=True) as bar:
        task = bar.add_task("starting", total=total)

        def show(completed: int, text: str) -> None:
            bar.update(task, completed=completed, description=text, refresh=True)

        yield Progress(total, _BAR_SECONDS, show)


def _short(rate: float) -> str:
    for unit, size in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if rate >= size:
            return f"{rate / size:.1f} {unit}"
    return f"{rate:.0f}"
