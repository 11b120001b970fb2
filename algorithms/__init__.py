"""How it is searched: one file per algorithm. A plug-in imports all that it needs from here."""

from typing import TYPE_CHECKING

from problems._imports import front_door

if TYPE_CHECKING:
    from algorithms.algorithm import Algorithm, Descent
    from algorithms.function import FunctionAlgorithm
    from algorithms.parameters import require_between, require_count
    from algorithms.run import Run
    from algorithms.specialist import Specialist
    from problems.kernels.compiled import Scalars, compiled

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
