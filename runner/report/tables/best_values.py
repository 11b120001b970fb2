"""The column of each instance's best value, which says whether that is known or only found."""

from collections.abc import Callable

from runner.analysis.blocks import Row


class BestValues:
    def __init__(self, rows: list[Row]) -> None:
        stated = {row.is_best_stated for row in rows if row.best_known is not None}
        self._is_mixed = len(stated) > 1
        self.heading = "best" if self._is_mixed else "best known" if any(stated) else "best found"
        self.note = " * marks a best value that is found here, and not known." * self._is_mixed

    def text(self, row: Row, shown: Callable[[float | None], str]) -> str:
        is_marked = self._is_mixed and row.best_known is not None and not row.is_best_stated
        return shown(row.best_known) + "*" * is_marked
