"""What a release planned and answered, it still plans and answers."""

import json
import sys

import pytest

from tests.released import corpus

FROZEN = json.loads(corpus.FROZEN.read_text())
CALLS = dict(corpus.calls())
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


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(each, marks=[with_bytecode] * ("mixed" in each or "sampling" in each))
        for each in corpus.COMMANDS
    ],
)
def test_a_command_keeps_its_run_ids(command):
    assert corpus.ids_of_command(command) == FROZEN["commands"][command] != []


@with_bytecode
@pytest.mark.parametrize("name", CALLS)
def test_a_call_keeps_its_run_ids(name):
    assert corpus.ids_of_call(CALLS[name]) == FROZEN["calls"][name] != []


@pytest.mark.slow
@pytest.mark.parametrize("name", corpus.SOLVES)
def test_solve_keeps_its_answer(name):
    assert corpus.answer_of(name) == FROZEN["solves"][name]
