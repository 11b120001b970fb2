"""How wide a search's numbers have to be for a quadratic form."""

import numpy as np

from problems import QuadraticForm


def largest_field(form: QuadraticForm) -> int:
    """A bound on the size of every coefficient, and of every change in U by a flip."""
    highest, lowest = (
        form.linear + np.diff(np.concatenate([[0], clip(form.couplings, 0).cumsum()])[form.starts])
        for clip in (np.maximum, np.minimum)
    )
    return int(max(highest.max(), -lowest.min(), np.abs(form.couplings).max(initial=0)))
