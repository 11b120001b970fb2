"""Too large a grid, too little memory and a full disk each end in one message."""

import resource
import subprocess
import sys

import pytest

import runner
from runner.planning import algorithms

THOUSANDS = list(range(1, 4001))
TENURES = f"algorithm.ts.tenure={THOUSANDS}"


@pytest.mark.parametrize(
    "keys",
    [
        {"algorithms": "ts", "overrides": [TENURES], "budget": THOUSANDS},
        {
            "algorithms": "compset_ts",
            "overrides": [TENURES, f"algorithm.compset.stagnation={THOUSANDS}"],
        },
        {"algorithms": "shc", "min_size": THOUSANDS, "max_size": THOUSANDS},
        {"algorithms": "shc", "budget": THOUSANDS, "max_size": THOUSANDS},
    ],
)
def test_a_grid_of_unlike_axes_is_refused_before_it_is_built(tmp_path, monkeypatch, keys):
    monkeypatch.delattr(algorithms, "_spec")
    with pytest.raises(runner.InputError, match=r"16,000,000 cells .*limit is 1,000,000"):
        runner.sweep(problem="max_clique", instances=["hamming6-2"], output=tmp_path, **keys)


def test_the_instances_count_too(tmp_path):
    instances = [f"planted_clique:n5:seed{seed}" for seed in range(251)]
    with pytest.raises(runner.InputError, match=r"251 instances times 4,000 limits"):
        runner.sweep(
            problem="max_clique",
            instances=instances,
            algorithms="shc",
            budget=THOUSANDS,
            output=tmp_path,
        )


def limited(folder, limit, most, *words):
    return subprocess.run(
        [sys.executable, "-B", *words],
        preexec_fn=lambda: resource.setrlimit(limit, (most, most)),
        cwd=folder,
        capture_output=True,
        text=True,
    )


def test_running_out_of_memory(tmp_path):
    words = "-m", "runner", "solve", "sat", "planted_sat:n7e6"
    done = limited(tmp_path, resource.RLIMIT_DATA, 2**29, *words)
    assert done.returncode == 1 and done.stderr.startswith("Error: Out of memory")
    assert done.stderr.count("\n") == 1


SOLVE = """
import runner
try:
    print(runner.solve(sum, n=40, budget=200, output="calls", progress=False).evaluations)
except runner.InputError as error:
    print(error)
"""


def test_a_file_of_calls_that_cannot_grow_keeps_what_it_has_and_resumes(tmp_path):
    done = limited(tmp_path, resource.RLIMIT_FSIZE, 2000, "-c", SOLVE)
    assert done.stdout.startswith("Cannot write to calls: File too large") and not done.returncode
    kept = (tmp_path / "calls").read_text().rpartition("\n")[0]
    assert limited(tmp_path, resource.RLIMIT_FSIZE, 10**6, "-c", SOLVE).stdout == "200\n"
    assert kept.count("\n") > 5 and (tmp_path / "calls").read_text().startswith(kept)
