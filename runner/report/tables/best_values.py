"""The column of each instance's best value, which says whether that is known or only found."""

from runner.analysis.blocks import Row
from runner.report import wording


class BestValues:
    def __init__(self, rows: list[Row]) -> None:
        stated = {row.is_best_stated for row in rows if row.best_known is not None}
        self._is_mixed = len(stated) > 1
        self.heading = "best" if self._is_mixed else "best known" if any(stated) else "best found"
        self.note = " * marks a best value that is found here, and not known." * self._is_mixed

    def text(self, row: Row) -> str:
        is_marked = self._is_mixed and row.best_known is not None and not row.is_best_stated
        shown = wording.objectives_of(row)(row.best_known), wording.objective(row.best_known, 12)
        return max(shown, key=len) + "*" * is_marked
