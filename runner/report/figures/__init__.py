"""The plots of a report. Each function here draws one of them on a Matplotlib `ax`."""

from runner.report.figures.api import (
    anytime,
    cactus,
    convergence,
    critical_difference,
    performance_profile,
    run_lengths,
    scatter,
    speedups,
)

__all__ = [
    "anytime",
    "cactus",
    "convergence",
    "critical_difference",
    "performance_profile",
    "run_lengths",
    "scatter",
    "speedups",
]
