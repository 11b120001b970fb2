"""What the searches for covers share."""

import numpy as np

from algorithms import Specialist
from problems.forms import Cover


class CoverSpecialist(Specialist):
    needs = Cover

    def declines(self, problem: Cover) -> str | None:
        sets = problem.sets
        bare = np.flatnonzero(np.bincount(sets.rows, minlength=sets.row_count) == 0)
        return f"nothing covers row {bare[0] + 1}, so no subset is feasible" if bare.size else None
