"""Solvers that run as processes of their own: a user's program, or an exact solver."""

from algorithms.program.program import Program

__all__ = ["Program"]
