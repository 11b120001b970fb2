"""The kernel cache's key changes with what the code does, and with nothing else."""

import subprocess
import sys
from types import ModuleType

import pytest

from problems.kernels.native.machine_code import MachineCode
from problems.kernels.native.meaning import Meaning

SOURCE = """
from typing import NamedTuple
import numpy as np
from problems.kernels.compiled import compiled

STEP, TABLE, UNUSED = 1, np.array([10, 20]), 5
settings.OFFSET = 100

@compiled
def helper(number):
    'Adds.'
    return number + STEP + TABLE[1] + settings.OFFSET

@compiled
class Inner(NamedTuple):
    def value(self):
        return helper(1000)

@compiled
class Base(NamedTuple):
    first: int
    second: int

    def answer(self):
        return Inner().value() + self.first

    def never_called(self):
        return UNUSED

@compiled
class Kernel(Base):
    pass

def entry(kernel):
    return kernel.answer()
"""


def loaded(source=SOURCE):
    scope = {"__name__": "__main__", "settings": ModuleType("settings")}
    exec(source, scope)
    return scope


def meaning(source=SOURCE):
    scope = loaded(source)
    return Meaning(scope["entry"], (scope["Kernel"], "int", "int"))


def edited(old, new):
    assert old in SOURCE
    return meaning(SOURCE.replace(old, new))


@pytest.mark.parametrize(
    "edit",
    [
        ("number + STEP", "number - STEP"),
        ("UNUSED = 1,", "UNUSED = 2,"),
        ("UNUSED = 1,", "UNUSED = 1.0,"),
        ("[10, 20]", "[10, 21]"),
        ("OFFSET = 100", "OFFSET = 101"),
        ("helper(1000)", "helper(1001)"),
        ("first: int\n    second", "second: int\n    first"),
        ("    pass", "    def answer(self): return 0"),
    ],
)
def test_a_real_edit_changes_it(edit):
    assert edited(*edit).digest != meaning().digest


@pytest.mark.parametrize(
    "edit",
    [
        ("@compiled", "# A comment.\n\n@compiled"),
        ("Adds.", "Adds three numbers."),
        ("]), 5", "]), 6"),
        ("return UNUSED", "return -UNUSED"),
        ("def entry", "first = [0]  # Only a field of that name is read.\ndef entry"),
        ("def entry", "def other(): pass\ndef entry"),
    ],
)
def test_another_edit_does_not(edit):
    assert meaning().is_complete and edited(*edit).digest == meaning().digest


def test_a_function_that_may_have_an_overload_elsewhere_is_not_stored():
    assert not edited("@compiled\ndef helper", "def helper").is_complete


@pytest.mark.parametrize(
    "cell",
    [
        "STEP = 2",
        "@compiled\ndef helper(number): return 7",
        "Inner.value = lambda self: 8",
    ],
)
def test_a_change_within_a_process_reaches_the_machine_code(tmp_path, monkeypatch, cell):
    """Otherwise a notebook would store the old code under the new key."""
    monkeypatch.setenv("RUNNER_CACHE", str(tmp_path))
    scope, results = loaded(), set()
    for source in ("", cell):
        exec(source, scope)
        kernel, code = scope["Kernel"](3, 4), MachineCode(scope["entry"], scope["Kernel"])
        results.add(result := code.function((kernel,))(kernel))
        assert result == scope["entry"](kernel)
    assert len(results) == 2


@pytest.mark.slow
def test_every_sample_has_the_same_key_in_another_process():
    """Otherwise it would be compiled again by every command, and by every worker."""
    script = (
        "from runner.precompiling import *; "
        "print(*(engine_for(cell).kernel_key for cell in cells_of_samples()))"
    )
    keys = [subprocess.check_output([sys.executable, "-c", script]).split() for _ in range(2)]
    assert keys[0] == keys[1] and len(set(keys[0])) > 20
