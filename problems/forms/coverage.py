"""Sets that earn the value of each row which they cover."""

import numpy as np

from problems.data.coverage import ValuedSets
from problems.forms.linear_rows import NO_LIMIT, LinearModel, LinearRows


class Coverage(LinearRows):
    """Every subset is feasible, and U is minus the value of the rows that it covers."""

    family = "coverages"

    data: ValuedSets

    def model_size(self) -> float:
        return len(self.data.sets.rows) + self.data.sets.row_count

    def linear_model(self) -> LinearModel:
        """A variable for each row earns its value, and is at most the sum of the row's sets."""
        sets, rows = self.data.sets, np.arange(self.data.sets.row_count)
        entries = (
            np.append(sets.rows.astype(np.int64), rows),
            np.append(sets.column_of_entry, self.n + rows),
            np.repeat([1, -1], [len(sets.rows), len(rows)]),
        )
        costs = np.append(np.zeros(self.n, np.int64), -self.data.values)
        return LinearModel.from_entries(self.n, costs, entries, np.zeros(len(rows)), NO_LIMIT)
