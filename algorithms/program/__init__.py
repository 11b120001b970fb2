"""Solvers that run as processes of their own: a user's program, or an exact solver."""

from typing import TYPE_CHECKING

from problems._imports import front_door

if TYPE_CHECKING:
    from algorithms.program.program import Program

__all__ = ["Program"]
# The process of `milp` is in this package, and must start quickly.
__getattr__, __dir__ = front_door(__name__, {"Program": "algorithms.program.program"})
