import re
import shutil
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

import runner
from runner.cli import main
from tests.runner.config.workspace import working_folder, write

__all__ = ["working_folder"]

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
FILES = sorted(path for pattern in ("*.py", "*/*.yaml") for path in EXAMPLES.glob(pattern))
EDGES = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (5, 1), (5, 3), (6, 5), (6, 0)]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_the_manual_shows_each_file_as_it_is(path):
    page = (ROOT / "docs/plugins.md").read_text()
    assert path.read_text() in re.findall(r"(?s)```(?:python|yaml)\n(.*?)```", page)
    assert len(path.read_text().splitlines()) < 60


def test_the_function_is_swept_under_the_plugin_descent():
    settings = "problem=square_roots problem.n=6 algorithms=[compset_tournament] seeds=2 budget=2e3"
    settings += " algorithm.tournament.size=1 algorithm.tournament.stagnation=1"
    assert main([*settings.split(), "executor=local", "--config-dir", str(EXAMPLES)]) == 0
    roots = np.sqrt(np.arange(1, 7))
    least = min(abs(roots @ signs) for signs in product((-1, 1), repeat=6))
    stored = runner.load("outputs/square_roots")["objective"].to_pylist()
    assert stored == pytest.approx([least, least])


def test_the_compiled_problem_finds_the_densest_part():
    def gaps_less_edges(part):
        return sum(-1 if {(a, b), (b, a)} & set(EDGES) else 1 for a, b in combinations(part, 2))

    least = min(gaps_less_edges(part) for k in range(8) for part in combinations(range(7), k))
    found = runner.solve(
        "densest_part", EDGES, algorithm="tournament", budget=1e4, config_dir=EXAMPLES
    )
    assert found.objective == gaps_less_edges(found.solution) == least


def test_check_passes_a_sound_plugin(capsys):
    assert main(["check", "square_roots", "problem.n=6", "--config-dir", str(EXAMPLES)]) == 0
    assert capsys.readouterr().out.count(": ok") == 3


def test_check_passes_an_algorithm_that_is_a_function(capsys, monkeypatch):
    monkeypatch.setattr("runner.checking._PARTNER_PROBLEMS", ("max_clique",))
    assert main(["check", "random_flips", "--config-dir", str(EXAMPLES)]) == 0
    assert capsys.readouterr().out.count(": ok") == 2


def test_check_catches_a_wrong_delta_with_a_counter_example(capsys):
    shutil.copytree(EXAMPLES, "mine")
    source = (EXAMPLES / "densest_part.py").read_text()
    write("mine/densest_part.py", source.replace("- 2 * self.links", "- self.links"))
    assert main(["check", "densest_part", "--config-dir", "mine"]) == 1
    out = capsys.readouterr().out
    assert out.count("FAILED") == 1
    assert re.search(r"Part.\w+\(\d*\) gives .* \[\d+", out)
