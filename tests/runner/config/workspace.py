"""A user's working folder, with files and plug-ins in it."""

import json
import shlex
import sys
from pathlib import Path
from textwrap import dedent

import pytest

from runner.config import load_plan

GRAPH = "problem=max_clique instances=[hamming6-2]"
TRIANGLE_AND_TAIL = "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n"
PATH_OF_THREE = "p edge 3 2\ne 1 2\ne 2 3\n"


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__file__", "")).startswith(str(tmp_path)):
            del sys.modules[name]


def write(name, text):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text), encoding="utf-8")
    return path


def plan(command):
    return load_plan(shlex.split(command))


def params(plan):
    return [(cell.algorithm.name, json.loads(cell.algorithm.params)) for cell in plan.cells]


def instances(plan):
    instances = (cell.instance for cell in plan.cells)
    return list(dict.fromkeys((each.problem_name, each.instance_name) for each in instances))


def ids(plan):
    return [cell.cell_id for cell in plan.cells]
