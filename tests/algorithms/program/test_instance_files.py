"""Each file is read back by our reader, and must pose the same problem."""

import numpy as np
import pytest

from algorithms.program.instance_files import FORMATS
from problems.dominating_set import DominatingSet
from problems.hitting_set import HittingSet
from problems.set_cover import SetCover
from tests.everything import PROBLEM_NAMES, sample

SAMPLES = {name: sample(name) for name in PROBLEM_NAMES}
CASES = [
    (format, name)
    for format, entry in FORMATS.items()
    for name, problem in SAMPLES.items()
    if format in getattr(problem, "file_formats", ()) and not entry.cannot_hold(problem)
]


@pytest.mark.parametrize(("format", "name"), CASES)
def test_a_written_instance_reads_back_as_the_same_problem(tmp_path, format, name):
    problem, path = SAMPLES[name], tmp_path / f"instance{FORMATS[format].suffix}"
    path.write_bytes(FORMATS[format].text(problem))
    kind = type(problem)
    if kind in (SetCover, HittingSet, DominatingSet):
        kind = {"hgr": HittingSet, "scp": SetCover}.get(format, kind)
    weights = {"weights": "file"} if getattr(problem, "weights", None) is not None else {}
    parameters = weights if kind is type(problem) else {}
    (instance,) = kind.read(path)
    copy = kind(kind.posed(instance, parameters).data, **parameters)
    subsets = np.random.default_rng(0).random((60, problem.n)) < np.linspace(0, 1, 60)[:, None]
    assert [copy.utility(s) for s in subsets] == [problem.utility(s) for s in subsets]
