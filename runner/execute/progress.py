"""A progress bar on a terminal, and an occasional plain line elsewhere."""

import sys
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from runner.console import say
from runner.notebook import in_notebook, progress_bar

_BAR_SECONDS = 0.5
_LINE_SECONDS = 10.0
_RATE_WINDOW_SECONDS = 10.0


class Progress:
    """Shows runs done, speed and time left, for the whole grid with the runs stored before."""

    def __init__(
        self, total: int, stored: int, unit: str, interval: float, show: Callable[[int, str], None]
    ) -> None:
        self._stored = stored
        self._unit = unit
        self._total = total
        self._interval = interval
        self._show = show
        self._shown_at = time.monotonic()
        self._samples = deque([(self._shown_at, 0)])

    def is_due(self) -> bool:
        return time.monotonic() - self._shown_at >= self._interval

    def update(self, runs: int, failed: int, evaluations: int, seconds_left: float | None) -> None:
        self._shown_at = time.monotonic()
        runs += self._stored
        facts = [f"{runs:,}/{self._total:,} runs"]
        if failed:
            facts.append(f"{failed:,} failed")
        if rate := self._rate(evaluations):
            facts.append(f"{_short(rate)} {self._unit}/s")
        if seconds_left is not None:
            facts.append(f"{timedelta(seconds=round(min(seconds_left, 1e12)))} left")
        self._show(runs + failed, ", ".join(facts))

    def _rate(self, count: int) -> float | None:
        """The recent count per second. Only finished runs report, so it holds until the next."""
        samples = self._samples
        if count != samples[-1][1]:
            while len(samples) > 1 and self._shown_at - samples[1][0] >= _RATE_WINDOW_SECONDS:
                samples.popleft()
            samples.append((self._shown_at, count))
        (first, earlier), (last, later) = samples[0], samples[-1]
        return (later - earlier) / (last - first) if last > first else None


@contextmanager
def showing_progress(total: int, stored: int = 0, unit: str = "evaluations") -> Iterator[Progress]:
    if in_notebook():
        with progress_bar(total, stored) as show_bar:
            yield Progress(total, stored, unit, _BAR_SECONDS, show_bar)
        return
    if not sys.stderr.isatty():
        yield Progress(total, stored, unit, _LINE_SECONDS, lambda _, text: say(text))
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(None), progress.TextColumn("{task.description}")
    console = Console(stderr=True)
    with progress.Progress(*columns, console=console, auto_refresh=False, transient=True) as bar:
        task = bar.add_task("starting", total=total, completed=stored)

        def show(completed: int, text: str) -> None:
            bar.update(task, completed=completed, description=text, refresh=True)

        yield Progress(total, stored, unit, _BAR_SECONDS, show)


def _short(rate: float) -> str:
    for unit, size in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if rate >= size:
            return f"{rate / size:.1f} {unit}"
    return f"{rate:.0f}" if rate >= 10 else f"{rate:.2g}"
