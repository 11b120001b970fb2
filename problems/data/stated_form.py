"""A quadratic form with the constant that its file states."""

from dataclasses import dataclass

from problems.data.quadratic_form import QuadraticForm


@dataclass(frozen=True, eq=False)
class StatedForm(QuadraticForm):
    """It is a subclass so that a form without one keeps its content hash."""

    offset: int = 0
    """Times `scale`. It is part of the objective, but not of `value`, and is never negated."""
