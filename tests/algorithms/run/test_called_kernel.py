from dataclasses import dataclass

import pytest

from algorithms import Algorithm
from algorithms.compset import Compset
from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from algorithms.tabu import TabuSearch
from tests.everything import PROBLEM_NAMES, sample


@dataclass(frozen=True)
class Uncompiled(Algorithm):
    function: object
    scans: bool = False

    def searcher(self, n):
        return self

    def search(self, run):
        self.function(run)


@pytest.mark.parametrize("inner", [Compset(HillClimbing()), TabuSearch()])
@pytest.mark.parametrize(
    "name",
    [p if p == "max_clique" else pytest.param(p, marks=pytest.mark.slow) for p in PROBLEM_NAMES],
)
def test_machine_code_under_a_plain_search_changes_no_result(name, inner, monkeypatch):
    problem = sample(name)
    plain = Uncompiled(inner.searcher(problem.n).search, inner.scans)
    expected = Engine(problem, plain, "fair", 300, allow_compiling=False).run(0)
    engine = Engine(problem, plain, "fair", 300)
    engine.compile()
    monkeypatch.setattr(type(problem.kernel(inner.scans)), "load", None)  # Python must not call it.
    found = engine.run(0)
    assert found.trace_evaluations.tolist() == expected.trace_evaluations.tolist()
    assert found.best_utility == pytest.approx(expected.best_utility)
    assert found.restarts == expected.restarts


def test_a_wrong_element_never_reaches_machine_code():
    def stray(run):
        run.restart()
        run.flip(10**6)

    with pytest.raises(IndexError, match="no element 1000000"):
        Engine(sample("max_clique"), Uncompiled(stray), "fair", 9).run(0)
