import json
import sys
import threading

import numpy as np
import pytest

from problems.errors import InputError
from problems.function import FunctionProblem
from problems.problem import Problem
from runner.execute.batch import Batch, Slice
from runner.execute.work import Work
from tests.runner.execute.grids import cell_for


class Size(Problem):
    n = 8

    def __init__(self, offset=0, error=0):
        self.offset, self.error = offset, error

    def utility(self, subset):
        return self.offset + int(subset.sum())

    def kernel(self, scans):
        return SizeKernel(self.offset + self.error)


class SizeKernel:
    def __init__(self, offset):
        self.offset = offset

    def load(self, subset):
        pass

    def utility(self, subset):
        return self.offset + int(subset.sum())

    def probe(self, subset, element):
        return self.utility(subset) + (-1 if subset[element] else 1)

    def flip(self, subset, element):
        pass


def work_for(cell, seconds=600, max_failures=100):
    batch = Batch((Slice(cell.cell_id, np.array(cell.seeds)),), seconds, max_failures)
    return Work(batch, {cell.cell_id: cell})


def done_for(cell, **limits):
    work = work_for(cell, **limits)
    work.run()
    return work.done()


def test_a_row_holds_the_oracles_view_of_the_solution():
    rows = done_for(cell_for(Size(offset=5), optimum=5, budget=500)).rows.to_pylist()
    assert [row["seed"] for row in rows] == list(range(10))
    for row in rows:
        assert (row["solution"], row["best_utility"], row["objective"]) == ([], 5, 5)
        assert (row["solved"], row["beat_optimum"], row["details"]) == (True, False, None)


@pytest.mark.parametrize(("offset", "error"), [(0, 1), (10**12, 1), (0.5, 1e-6)])
def test_a_kernel_that_disagrees_with_the_oracle_fails_the_run(offset, error):
    done = done_for(cell_for(Size(offset, error)))
    assert done.rows is None
    assert [failure.cause.split(":")[0] for failure in done.failures] == ["WrongUtility"] * 10


def test_rounding_in_a_float_kernel_is_tolerated():
    rows = done_for(cell_for(Size(0.5, 1e-13), budget=500)).rows
    assert set(rows["best_utility"].to_pylist()) == {0.5}


def test_a_run_below_the_stated_optimum_is_flagged():
    rows = done_for(cell_for(Size(), optimum=4, seeds=30)).rows.to_pylist()
    assert {row["beat_optimum"] for row in rows} == {True, False}
    assert all(row["beat_optimum"] == (len(row["solution"]) < 4) for row in rows)


def test_integers_that_a_double_would_round_are_kept_in_details():
    exact = 2**60 + 1
    (row,) = done_for(cell_for(Size(exact), seeds=1, budget=500)).rows.to_pylist()
    assert json.loads(row["details"]) == {"best_utility": exact, "objective": exact}


@pytest.mark.parametrize("trouble", [lambda: 1 / 0, sys.exit, lambda: float("nan")])
def test_a_failing_run_spares_its_batch(trouble):
    def utility(subset):
        return trouble() if subset[0] else 0

    done = done_for(cell_for(FunctionProblem(utility, 8), budget=1))
    failed = [failure.seed for failure in done.failures]
    assert 0 < len(failed) < 10
    assert sorted(failed + done.rows["seed"].to_pylist()) == list(range(10))
    assert all("Traceback" in failure.traceback for failure in done.failures)


def test_a_batch_hands_the_rest_back_at_its_limits():
    assert done_for(cell_for(), seconds=0).efforts[0].runs == 1
    assert done_for(cell_for(Size(error=1)), max_failures=3).efforts[0].runs == 3


def test_a_kernel_that_cannot_be_built_is_a_refusal_not_a_failure():
    class Unbuildable(Size):
        def kernel(self, scans):
            raise InputError("Mend line 3.")

    done = done_for(cell_for(Unbuildable()))
    assert (done.refusal, done.failures) == ("Mend line 3.", [])


def test_stop_ends_an_endless_run_without_a_row():
    running = threading.Event()
    work = work_for(cell_for(FunctionProblem(lambda _: running.set() or 0, 8), budget=10**15))
    thread = threading.Thread(target=work.run, daemon=True)
    thread.start()
    running.wait()
    work.stop()
    thread.join()
    assert (work.done().rows, work.done().failures) == (None, [])
