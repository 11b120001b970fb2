"""Stored runs are reused while revisions stay the same, so results must then stay the same too.

After raising a revision or adding a problem or an algorithm, record the new trajectories:

    python -m tests.algorithms.test_golden_trajectories
"""

import hashlib
import json
from pathlib import Path

import pytest

from algorithms.run.engine import PROTOCOLS, Engine
from tests.everything import ALGORITHMS, PAIRS, sample
from tests.problems.kernels.test_kernel_variants import VARIANTS

GOLDEN = Path(__file__).with_name("golden_trajectories.json")
CASES = [
    *PAIRS,
    *(
        pytest.param(variant, algorithm)
        for variant in VARIANTS
        for algorithm in ("HillClimbing", "TabuSearch")
    ),
]


def case(problem_name, algorithm_name):
    problem = VARIANTS[problem_name]() if problem_name in VARIANTS else sample(problem_name)
    algorithm = ALGORITHMS[algorithm_name]
    revisions = [algorithm, *filter(None, [getattr(algorithm, "search", None)])]
    key = f"{problem_name} {problem.revision}, {algorithm_name} "
    key += ".".join(str(part.revision) for part in revisions)
    return key, problem, algorithm


def trajectory(problem, algorithm):
    results = []
    for protocol in PROTOCOLS:
        engine = Engine(problem, algorithm, protocol, 20_000)
        for outcome in map(engine.run, range(3)):
            results += [outcome.trace_evaluations.tolist(), outcome.trace_utility.tolist()]
            results += [outcome.best_subset.tolist(), outcome.restarts, outcome.operators_reversed]
    return hashlib.sha256(json.dumps(results).encode()).hexdigest()[:12]


@pytest.mark.parametrize(("problem", "algorithm"), CASES)
def test_results_change_only_with_a_revision(problem, algorithm):
    key, *pair = case(problem, algorithm)
    golden = json.loads(GOLDEN.read_text())
    assert key in golden, f"Record it: python -m tests.algorithms.{Path(__file__).stem}"
    complaint = "The results changed: raise the revision of what changed them."
    assert golden[key] == trajectory(*pair), complaint


if __name__ == "__main__":
    recorded = json.loads(GOLDEN.read_text())
    # What is on record stays, so that recording cannot stand in for raising a revision.
    cases = (case(*each.values) for each in CASES)
    current = {key: recorded.get(key) or trajectory(*pair) for key, *pair in cases}
    GOLDEN.write_text(json.dumps(current, indent=0, sort_keys=True) + "\n")
