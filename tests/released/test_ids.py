"""What a release planned and answered, it still plans and answers."""

import json
import sys

import pytest

from algorithms.adaptive import Adaptive
from algorithms.specialists.max_sat_rounds import MaxSatRounds
from algorithms.specialists.sat_rounds import SatRounds
from runner.config import load_plan
from tests.released import corpus

FROZEN = json.loads(corpus.FROZEN.read_text())
CALLS = dict(corpus.calls())
BETTERED = {
    # Constraints keep the specialists.
    "knapsack, constrained": "knapsack_tabu 12918 budget",
    "max_clique, constrained": "swap_clique 6 budget",
    "sat, constrained": "sat_rounds 0 optimum",
    "large": "knapsack_tabu 442123 budget",
    # A note tells that no feasible subset was found.
    "parameter": "ts 1 budget",
    "keyword wins": "sat_rounds 7 budget",
    # These searches have a higher revision.
    "sat": "sat_rounds 0 optimum",
    "max_sat": "max_sat_rounds 630 budget",
    "nk_landscape": "adaptive 79070 budget",
    # Tiny instances are enumerated.
    "isolated": "enumeration 3 proof",
    "answers": "enumeration 3 exhausted",
}
with_bytecode = pytest.mark.skipif(
    sys.version_info[:2] != (3, 11), reason="a function's id is a hash of Python 3.11's bytecode"
)


@pytest.fixture(autouse=True)
def own_modules(monkeypatch):
    """The plug-ins' modules have names that other tests use too."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__file__", "")).startswith(str(corpus.HERE / "plugins")):
            del sys.modules[name]


@pytest.fixture
def released_revisions(monkeypatch):
    """All that has changed on purpose since."""
    monkeypatch.setattr("runner.plan.revision_mark", lambda problem, algorithm: "")
    monkeypatch.setattr(Adaptive, "revision", 1)
    monkeypatch.setattr(SatRounds, "revision", 1)
    monkeypatch.setattr(MaxSatRounds, "revision", 1)


def test_only_general_searches_under_a_weak_penalty_have_new_ids():
    grid = "algorithms=[ts,numvc,core_weighting] instances=[hamming6-4] problem.penalty="
    for problem, penalties in [
        ("vertex_cover", "[count,graded]"),
        ("dominating_set", "[strict,tight]"),
    ]:
        cells = load_plan(f"problem={problem} {grid}{penalties}".split()).cells
        assert [cell.algorithm_revision for cell in cells] == ["1", "1", "1+feasible", "1"]


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(each, marks=[with_bytecode] * ("mixed" in each or "sampling" in each))
        for each in corpus.COMMANDS
    ],
)
def test_a_command_keeps_its_run_ids(command, released_revisions):
    old_default = " algorithm.adaptive.opening=2000" * ("adaptive" in command)
    planned, frozen = corpus.ids_of_command(command + old_default), FROZEN["commands"][command]
    # More specialists take constraints than did.
    is_constrained = "start=" in command or "include=" in command
    assert [each for each in planned if each in frozen or not is_constrained] == frozen != []


@with_bytecode
@pytest.mark.parametrize("name", CALLS)
def test_a_call_keeps_its_run_ids(name, released_revisions):
    assert corpus.ids_of_call(CALLS[name]) == FROZEN["calls"][name] != []


@pytest.mark.slow
@pytest.mark.parametrize("name", corpus.SOLVES)
def test_solve_keeps_its_answer(name):
    assert corpus.answer_of(name).startswith(BETTERED.get(name) or FROZEN["solves"][name])
