import numpy as np
import pytest

from algorithms.compset import Compset
from algorithms.late_acceptance import LateAcceptance
from problems.errors import InputError
from tests.algorithms.evaluated import evaluated, rugged, size


@pytest.mark.parametrize("history", [1, 4, 10])
def test_follows_a_plain_reference(history):
    n, utility = 40, rugged(40)
    subsets = iter(evaluated(LateAcceptance(history, patience=1), utility, n, 2000))
    descents = rises = 0
    current = None
    for start in subsets:
        assert current is None or size(start ^ current) > 1
        current, memory, idle = start, [utility(start)] * history, 0
        descents += 1
        for candidate in subsets:
            assert size(candidate ^ current) == 1
            new, old, late = utility(candidate), utility(current), memory.pop(0)
            if new <= old or new < late:
                current = candidate
                rises += new > old
            memory.append(min(late, utility(current)))
            idle = 0 if new < old else idle + 1
            if idle == n + history:
                break
    assert descents > 1
    assert (rises > 0) == (history > 1)


@pytest.mark.parametrize("change", [lambda u: u + 2**60, lambda u: u / 64])
def test_only_the_order_of_utilities_matters(change):
    utility, search = rugged(20), LateAcceptance(10)
    changed = evaluated(search, lambda subset: change(utility(subset)), 20, 500)
    assert np.array_equal(changed, evaluated(search, utility, 20, 500))


def test_compset_goes_on_from_the_complement():
    subsets = evaluated(Compset(LateAcceptance(5, patience=1)), lambda subset: 0, 20, 30)
    assert np.array_equal(subsets[1 + 20 + 5], ~subsets[0])


@pytest.mark.parametrize("name", ["history", "patience"])
def test_refuses_zero(name):
    with pytest.raises(InputError, match=name):
        LateAcceptance(**{name: 0})
