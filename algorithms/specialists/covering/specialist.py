"""What the searches for covers serve."""

import numpy as np

from algorithms.specialist import Specialist
from problems.dominating_set import DominatingSet
from problems.hitting_set import HittingSet
from problems.set_cover import SetCover


class CoverSpecialist(Specialist):
    serves = (SetCover, HittingSet, DominatingSet)

    def declines(self, problem: SetCover) -> str | None:
        sets = problem.sets
        bare = np.flatnonzero(np.bincount(sets.rows, minlength=sets.row_count) == 0)
        return f"nothing covers row {bare[0] + 1}, so no subset is feasible" if bare.size else None
