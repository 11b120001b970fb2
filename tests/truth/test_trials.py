"""A share of the trials. `python -m tests.truth` runs any number of them, compiled."""

import pytest

from tests.truth.trial import Trial

_PER_TEST = 20


@pytest.mark.parametrize(
    "first",
    [
        pytest.param(first, marks=[pytest.mark.slow] * (first >= 60))
        for first in range(0, 1000, _PER_TEST)
    ],
)
def test_every_field_holds_against_brute_force(first, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # The trials meet hundreds of kernels.
    trials = [Trial(seed, share_of_exact=0.03) for seed in range(first, first + _PER_TEST)]
    assert sum(trial.run() for trial in trials) > _PER_TEST // 2
