"""The process in which an exact solver works on a `LinearModel`, until it is done or stopped.

python exact_solvers.py highspy|ortools MODEL.npz SEED
"""

import math
import os
import sys
import time
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

_LARGEST_SEED = 2**31 - 1
# A solver's bound is good only to its tolerances.
_TOLERANCE = 1e-6


class _Printer:
    def __init__(self, model: Any) -> None:
        self._n, self._offset, self._bound = int(model.n), int(model.offset), -math.inf
        print("started", time.process_time(), flush=True)

    def answer(self, values: Any) -> None:
        print("v", *(i + 1 for i in range(self._n) if values[i] > 0.5), flush=True)

    def bound(self, value: float) -> None:
        if math.isfinite(value):
            whole = math.ceil(value - _TOLERANCE * max(1, abs(value))) + self._offset
            if whole > self._bound:
                self._bound = whole
                print("b", whole, flush=True)

    def end(self, is_optimal: bool, is_infeasible: bool) -> None:
        print(
            "s", "OPTIMUM FOUND" if is_optimal else "UNSATISFIABLE" if is_infeasible else "UNKNOWN"
        )


def _highs(model: Any, seed: int) -> None:
    import highspy

    printer, solver, count = _Printer(model), highspy.Highs(), len(model.costs)
    options = {"output_flag": False, "threads": 1, "random_seed": seed, "mip_rel_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    lower, upper = (side.astype(float) for side in (model.lower, model.upper))
    lower[lower <= -(2.0**62)], upper[upper >= 2.0**62] = -math.inf, math.inf
    solver.addVars(count, [0.0] * count, [1.0] * count)
    solver.changeColsCost(count, list(range(count)), model.costs)
    solver.changeColsIntegrality(count, list(range(count)), [1] * count)
    entries = model.starts[:-1], model.columns, model.values
    solver.addRows(len(lower), lower, upper, len(model.values), *entries)
    solver.cbMipImprovingSolution += lambda event: printer.answer(event.data_out.mip_solution)
    solver.cbMipInterrupt += lambda event: printer.bound(event.data_out.mip_dual_bound)
    solver.run()
    status, statuses = solver.getModelStatus(), highspy.HighsModelStatus
    if status == statuses.kOptimal:
        printer.answer(solver.getSolution().col_value)
    printer.end(status == statuses.kOptimal, status == statuses.kInfeasible)


def _cp_sat(model: Any, seed: int) -> None:
    from ortools.sat.python import cp_model

    printer, programme = _Printer(model), cp_model.CpModel()
    variables = [programme.new_bool_var("") for _ in model.costs]
    columns, values = model.columns.tolist(), model.values.tolist()
    spans = pairwise(model.starts.tolist())
    for (start, stop), *sides in zip(
        spans, model.lower.tolist(), model.upper.tolist(), strict=True
    ):
        row = programme.proto.constraints.add().linear
        row.vars.extend(columns[start:stop])
        row.coeffs.extend(values[start:stop])
        row.domain.extend(sides)
    if model.costs.any():
        programme.minimize(cp_model.LinearExpr.weighted_sum(variables, model.costs.tolist()))

    class Improvement(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            printer.answer(list(self.response_proto.solution))
            printer.bound(self.best_objective_bound)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
    solver.best_bound_callback = printer.bound
    status = solver.solve(programme, Improvement())
    if status == cp_model.MODEL_INVALID:
        sys.exit(programme.validate())
    printer.end(status == cp_model.OPTIMAL, status == cp_model.INFEASIBLE)


def main(package: str, path: str, seed: str) -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Idle threads would spin, and be charged for.
    import numpy as np

    solve = {"highspy": _highs, "ortools": _cp_sat}[package]
    solve(SimpleNamespace(**np.load(path)), int(seed) % _LARGEST_SEED)


if __name__ == "__main__":
    main(*sys.argv[1:])
