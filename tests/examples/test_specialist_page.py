import re
from importlib import import_module
from pathlib import Path

import runner
from problems.forms import Form
from runner.cli import main
from tests.runner.config.workspace import working_folder, write

__all__ = ["working_folder"]

PAGE = (Path(__file__).parents[2] / "docs/specialists.md").read_text()


def test_the_manual_s_specialist_solves_its_problem_and_is_skipped_elsewhere(capsys):
    write("mine/random_walk.py", re.search(r"(?s)```python\n(.*?)```", PAGE)[1])
    write("mine/algorithm/random_walk.yaml", re.search(r"(?s)```yaml\n(.*?)```", PAGE)[1])
    grid = [
        "--config-dir",
        "mine",
        "algorithms=[random_walk]",
        "seeds=3",
        "executor=local",
        "output=out",
    ]
    assert main([*grid, "problem=sat", "instances=[planted_sat:n20]"]) == 0
    rows = runner.load("out").to_pylist()
    assert [(row["objective"], row["counts"]) for row in rows] == [(0, "moves")] * 3
    assert main([*grid, "problem=max_clique", "instances=[hamming6-4]"]) == 2
    assert "serves sat" in capsys.readouterr().err


def test_the_manual_s_problem_gets_a_specialist_by_its_form():
    page = (Path(__file__).parents[2] / "docs/forms.md").read_text()
    names = {"__name__": "__main__"}
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], names)
    assert names["best"].ended_by == "proof"
    for dotted in re.findall(r"`(problems\.\w+)\.(\w+)`", page):
        assert issubclass(getattr(import_module(dotted[0]), dotted[1]), Form)
