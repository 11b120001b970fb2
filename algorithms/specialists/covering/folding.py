"""All the reductions for covers with equal costs, of which folding rewrites the system."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from algorithms import Run, Scalars, compiled
from algorithms.operators.subsets import copy_subset, fill_subset
from algorithms.specialists.covering.core import Core, new_core
from algorithms.specialists.covering.extended_domination import (
    ExtendedDomination,
    new_extended_domination,
)
from algorithms.specialists.covering.reduced_instance import Lists, ReducedInstance, with_marks
from algorithms.specialists.covering.reductions import LOOKS_PER_MOVE, Reductions, new_reductions
from problems import Subset
from problems.kernels.words import item_at, list_at

_MOST_ROUNDS = 20
_WORTHWHILE_SHARE = 200
"""Another round follows if the last removed more than one in this many columns."""
_LONGEST_ROW = 16
"""Longer ones are not read for a fold, so the time is linear."""
_NONE = -1


@compiled
class Folding(NamedTuple):
    """Say a column has two rows: one with only a partner, and one with some heirs.

    Then a smallest cover has the partner if it has an heir, and the column if not. So both go, at
    the cost of one, and the heirs take the partner's place in its rows.
    """

    given: ReducedInstance
    copy: Core
    """The system on which the rules work. In a breadth-first order they miss the cache less."""
    reductions: Reductions
    domination: ExtendedDomination
    folds: Lists
    """For each fold, the heirs."""
    folded: NDArray[np.uint32]
    partners: NDArray[np.uint32]
    fold_of: NDArray[np.int32]
    """The fold in which a column was the partner, or `_NONE`."""
    is_heir: NDArray[np.bool_]
    """Since the lists were last written, so that its own is too short."""
    last_row_of: NDArray[np.int32]
    members: Subset
    state: Scalars

    def begin(self, run: Run, numbers: NDArray[np.int64]) -> None:
        """Copy the system, and apply the plain rules. `numbers` is scratch space, as for `Core`."""
        instance, copy = self.reductions.instance, self.copy
        self.given.open_all()
        copy.select_breadth_first(run, self.given, numbers)
        if run.over_now():
            return
        copy.list_rows()
        if run.over_now():
            return
        copy.columns.transpose(copy.rows, len(instance.open_rows))  # This sorts them.
        instance.open_all()
        self.state.folds = 0
        for column in range(len(self.fold_of)):
            self.fold_of[column], self.is_heir[column] = _NONE, False
        self.reductions.apply(run)

    def reduce(self, run: Run, scratch: Lists) -> None:
        """Apply all rules in rounds. `scratch` must have room for the rows."""
        instance = self.reductions.instance
        for _ in range(_MOST_ROUNDS):
            columns = removed = 0
            for column in range(len(instance.costs)):
                if instance.open_columns[column] and not run.over():
                    columns += 1
                    if self.domination.is_needless(instance, column):
                        instance.open_columns[column] = False
                        removed += 1
                    run.spend(1)
            for column in range(len(instance.costs)):
                removed += int(self._is_free(column) and self._fold(column))
            if removed:
                self._rewrite(run, scratch)
                self.reductions.apply(run)
            if removed * _WORTHWHILE_SHARE <= columns:
                return

    def unfold(self, core: Core, chosen: Subset, answer: Subset) -> None:
        """Make a cover of the given system from one of a core, which has all that is open."""
        cover = self.members
        copy_subset(self.reductions.instance.taken, cover)
        for column in range(core.state.size):
            cover[core.original[column]] = chosen[column]
        for fold in range(self.state.folds - 1, -1, -1):
            has_heir = False
            for heir in list_at(self.folds.entries, self.folds.starts, fold):
                has_heir |= cover[heir]
            cover[self.partners[fold]], cover[self.folded[fold]] = has_heir, not has_heir
        for column in range(len(cover)):
            answer[self.copy.original[column]] = cover[column]

    def original(self, core: Core, column: int) -> int:
        """The number that a core's column has in the given system."""
        return item_at(self.copy.original, item_at(core.original, column))

    def _is_free(self, column: int) -> bool:
        return self.reductions.instance.open_columns[column] and not self.is_heir[column]

    def _fold(self, column: int) -> bool:
        """Fold it, if it has the shape and the system would not grow."""
        instance, fold = self.reductions.instance, self.state.folds
        rows, first, last = _open_entries(instance.columns, column, instance.open_rows)
        if rows != 2:
            return False
        pair, other = (first, last) if self._is_pair(first) else (last, first)
        if not self._is_pair(pair):
            return False
        _, low, high = _open_entries(instance.rows, pair, instance.open_columns)
        partner = low + high - column
        heirs = self._list_heirs(other, column, partner)
        # The partner's other rows get longer, and two rows go, of 2 and 1 + heirs entries.
        growth = (heirs - 1) * (instance.columns.length(partner) - 1) - (3 + heirs)
        if heirs == 0 or growth > 0 or not self._is_free(partner):
            return False
        self.folded[fold], self.partners[fold], self.fold_of[partner] = column, partner, fold
        for heir in list_at(self.folds.entries, self.folds.starts, fold):
            self.is_heir[heir] = True
        instance.open_columns[column] = instance.open_columns[partner] = False
        instance.open_rows[pair] = instance.open_rows[other] = False
        instance.state.taken_cost += instance.costs[column]
        self.state.folds += 1
        return True

    def _is_pair(self, row: int) -> bool:
        """Whether it has just two columns, and awaits no heirs."""
        instance, count = self.reductions.instance, 0
        if instance.rows.length(row) > _LONGEST_ROW:
            return False
        for column in list_at(instance.rows.entries, instance.rows.starts, row):
            count += int(instance.open_columns[column])
            if count > 2 or self.fold_of[column] != _NONE:
                return False
        return count == 2

    def _list_heirs(self, row: int, column: int, partner: int) -> int:
        """List the row's other columns for the next fold. Returns their count, or 0 if unfit."""
        instance, folds = self.reductions.instance, self.folds
        start = end = item_at(folds.starts, self.state.folds)
        if instance.rows.length(row) > min(_LONGEST_ROW, len(folds.entries) - start):
            return 0
        for heir in list_at(instance.rows.entries, instance.rows.starts, row):
            if heir == partner or self.fold_of[heir] != _NONE:
                return 0
            folds.entries[end] = heir
            end += int(instance.open_columns[heir] and heir != column)
        folds.starts[self.state.folds + 1] = end
        return end - start

    def _rewrite(self, run: Run, scratch: Lists) -> None:
        """Leave only what is open in the lists, with heirs for partners."""
        instance, end = self.reductions.instance, 0
        fill_subset(self.is_heir, False)
        for column in range(len(self.last_row_of)):
            self.last_row_of[column] = _NONE
        scratch.starts[0] = 0
        for row in range(len(instance.open_rows)):
            if instance.open_rows[row]:
                for column in list_at(instance.rows.entries, instance.rows.starts, row):
                    if instance.open_columns[column]:
                        end = self._enter(column, row, scratch, end)
                    elif self.fold_of[column] != _NONE:
                        fold = item_at(self.fold_of, column)
                        for heir in list_at(self.folds.entries, self.folds.starts, fold):
                            end = self._enter(heir, row, scratch, end)
            scratch.starts[row + 1] = end
        instance.columns.transpose(scratch, len(instance.open_rows))
        instance.rows.transpose(instance.columns, len(instance.costs))
        run.spend(end // LOOKS_PER_MOVE)

    def _enter(self, column: int, row: int, rows: Lists, end: int) -> int:
        if self.last_row_of[column] == row:
            return end
        rows.entries[end], self.last_row_of[column] = column, row
        return end + 1


@compiled
def _open_entries(lists: Lists, item: int, is_open: NDArray[np.bool_]) -> tuple[int, int, int]:
    """Their count, the first and the last."""
    count = first = last = 0
    for place in range(item_at(lists.starts, item), item_at(lists.starts, item + 1)):
        entry = item_at(lists.entries, place)
        if is_open[entry]:
            count, first, last = count + 1, first if count else entry, entry
    return count, first, last


def new_folding(given: ReducedInstance) -> Folding:
    n, rows, copy = len(given.costs), given.rows, new_core(given)
    return Folding(
        given=given,
        copy=copy,
        reductions=new_reductions(with_marks(given.costs, copy.columns, copy.rows)),
        domination=new_extended_domination(n),
        folds=Lists(np.zeros(n + 2, np.uint32), np.zeros(len(rows.entries), np.uint32)),
        folded=np.zeros(n, np.uint32),
        partners=np.zeros(n, np.uint32),
        fold_of=np.zeros(n, np.int32),
        is_heir=np.zeros(n, np.bool_),
        last_row_of=np.zeros(n, np.int32),
        members=np.zeros(n, np.bool_),
        state=Scalars(folds=0),
    )
