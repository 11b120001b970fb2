import subprocess
import sys
from textwrap import dedent

import pytest

from runner.code_hash import code_hash
from tests.runner.config.workspace import working_folder, write
from tests.runner.sweeping import CHECKOUT

__all__ = ["working_folder"]

IMPORTS = """
import functools, threading
from dataclasses import dataclass
from random import choice
import numpy as np
"""
CELL = """
RATE, UNUSED = 0.1, 1
WORDS = {"a", "b", "c"}
WEIGHTS = np.arange(5)
LOCK = threading.Lock()

@dataclass
class Step:
    length: int = 2
    @property
    def double(self):
        return self.length * 2

@functools.lru_cache
def helper(k):
    return 7 if k == 0 else helper(k - 1)

def making(scale):
    def search(run, tries=3, *, patience=4):
        "Old words."
        with LOCK:
            if run is None: pass
            return [np.sum(WEIGHTS) * RATE * scale + helper(i) for i in WORDS], Step(), choice
    return search

search = making(9)
"""


def digest(*cells):
    scope = {"__name__": "__main__"}
    for number, cell in enumerate(cells):
        exec(compile(dedent(cell), f"<cell {number}>", "exec"), scope)
    return code_hash(scope["search"]).digest


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.1, 1", "0.2, 1"),
        ('"c"', '"d"'),
        ("arange(5)", "arange(6)"),
        ("int = 2", "int = 3"),
        ("length * 2", "length * 3"),
        ("return 7", "return 8"),
        ("tries=3", "tries=4"),
        ("patience=4", "patience=5"),
        ("making(9)", "making(8)"),
        ("np.sum", "np.max"),
        ("scale + helper", "scale - helper"),
    ],
)
def test_an_edit_to_anything_that_is_reached_shows(old, new):
    assert old in CELL
    assert digest(IMPORTS, CELL.replace(old, new)) != digest(IMPORTS, CELL)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0.1, 1", "0.1, 2"),
        ('"Old words."', "# A comment.\n\n"),
        ("None: pass", "None:\n                pass"),
        ("RATE,", IMPORTS + "\n\nRATE,"),
        ("search = making", "helper(3)\nsearch = making"),
    ],
)
def test_layout_and_what_is_not_reached_do_not_show(old, new):
    assert old in CELL
    assert digest(IMPORTS, CELL.replace(old, new)) == digest(IMPORTS, CELL)


def test_another_process_agrees():
    ending = "from runner.code_hash import code_hash\nprint(code_hash(search).digest)"
    script = write("script.py", IMPORTS + CELL + ending)
    environment = {"PYTHONPATH": str(CHECKOUT), "PYTHONHASHSEED": "1"}
    printed = subprocess.check_output([sys.executable, script], env=environment, text=True)
    assert printed.strip() == digest(IMPORTS, CELL)


@pytest.mark.parametrize(
    "cell",
    [
        "import helpers\ndef search(run): return helpers.step()",
        "from helpers import step\ndef search(run): return step()",
        "def search(run):\n    import helpers\n    return helpers.step()",
    ],
)
def test_it_follows_the_users_own_modules(cell, working_folder, monkeypatch):
    monkeypatch.syspath_prepend(working_folder)
    digests = []
    for value in ("1", "22", "1"):
        write("helpers.py", f"def step(): return {value}")
        sys.modules.pop("helpers", None)
        digests.append(digest(cell))
    assert digests[0] == digests[2] != digests[1]


def test_an_object_counts_by_its_state_and_not_by_its_caches():
    cell = """
    from functools import cached_property
    class Data:
        def __init__(self, x): self.x, self.me = x, self
        @cached_property
        def twice(self): return 2 * self.x
    data = Data(1)
    def search(run): return data
    """
    assert digest(cell) == digest(cell, "data.twice") != digest(cell, "data.x = 2")
