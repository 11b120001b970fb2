"""`init DIR`: write a working folder to start from."""

import argparse
import os
import shlex
from pathlib import Path

from problems.errors import InputError

_FILES = {
    "my_problem.py": '''\
"""A problem is a function from a subset, as a boolean array, to the number to minimise."""

import numpy as np


def imbalance(subset):
    """Split the square roots of 1 to n into two sets with sums as close as possible."""
    roots = np.sqrt(np.arange(1, len(subset) + 1))
    return abs(roots[subset].sum() - roots[~subset].sum())
''',
    "problem/my_problem.yaml": """\
# Split the square roots of 1 to n evenly
_target_: my_problem.imbalance
n: 30
""",
    "my_search.py": '''\
"""An algorithm is a function that scores subsets. The run counts them, and keeps the best."""


def search(run, flips=2.0):
    """Flip a few elements at random, and keep the result unless it is worse."""
    current = run.start
    lowest = run.score(current)
    while True:  # The budget or the optimum ends it.
        candidate = current ^ (run.rng.random(run.n) < flips / run.n)
        utility = run.score(candidate)
        if utility <= lowest:
            current, lowest = candidate, utility
''',
    "algorithm/my_search.yaml": """\
# Flip a few elements, and keep what is no worse
_target_: my_search.search
flips: 2.0
""",
    "experiment/my_experiment.yaml": """\
# @package _global_
# My search against two built-in ones, on my problem and on a built-in one
algorithms: [my_search, shc, ts]
seeds: 10
budget: 2000
executor: local  # `ray` spreads plain Python over every core, and takes a few seconds to start.

problems:
  my_problem:
    problem: {n: [20, 40]}
  max_clique:
    instances: [hamming6-4, johnson8-4-4]
""",
}


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m runner init",
        description="Write an example problem, algorithm and experiment into a folder, to run "
        "and then to edit. A file that exists is never overwritten.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="new, or one of yours")
    folder = parser.parse_args(arguments).folder.expanduser()

    for name, text in _FILES.items():
        is_new = _create(folder / name, text)
        print(f"Wrote {folder / name}" if is_new else f"Kept  {folder / name}, which exists")
    enter = "" if folder.resolve() == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
    print(f"\nNext:\n  {enter}python -m runner --config-dir . +experiment=my_experiment")
    return 0


def _create(path: Path, text: str) -> bool:
    if os.path.lexists(path):
        return False
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        cause = f"cannot be written: {error.strerror}. Choose another folder."
        raise InputError.at(path, None, cause) from error
    return True
