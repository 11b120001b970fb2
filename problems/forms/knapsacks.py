"""Items that share knapsacks."""

import numpy as np

from problems.data.items import Items
from problems.forms.linear_rows import NO_LIMIT, LinearModel, LinearRows


class Knapsacks(LinearRows):
    """Keep within every capacity. U is then minus the profit."""

    family = "knapsacks"
    file_formats = ("mknap1",)
    answer_format = "bits"
    penalty_is_strict = True

    items: Items

    def model_size(self) -> float:
        return int(np.count_nonzero(self.items.weights))

    def linear_model(self) -> LinearModel:
        items = self.items
        rows, columns = items.weights.nonzero()
        entries = rows, columns, items.weights[rows, columns]
        return LinearModel.from_entries(
            self.n, -items.profits, entries, -NO_LIMIT, items.capacities
        )
