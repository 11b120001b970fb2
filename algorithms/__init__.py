"""How it is searched: one file per algorithm. A plug-in imports all that it needs from here."""

from typing import TYPE_CHECKING

from problems._imports import front_door

if TYPE_CHECKING:
    from algorithms.algorithm import Algorithm as Algorithm, Descent as Descent
    from algorithms.function import FunctionAlgorithm as FunctionAlgorithm
    from algorithms.parameters import (
        require_between as require_between,
        require_count as require_count,
    )
    from algorithms.run import Run as Run
    from algorithms.specialist import Specialist as Specialist
    from problems.kernels.compiled import Scalars as Scalars, compiled as compiled

HOMES = {
    **dict.fromkeys(["Algorithm", "Descent"], "algorithms.algorithm"),
    **dict.fromkeys(["require_between", "require_count"], "algorithms.parameters"),
    "FunctionAlgorithm": "algorithms.function",
    "Run": "algorithms.run",
    "Specialist": "algorithms.specialist",
    **dict.fromkeys(["Scalars", "compiled"], "problems.kernels.compiled"),
}
__all__ = list(HOMES)
__getattr__, __dir__ = front_door(__name__, HOMES)
