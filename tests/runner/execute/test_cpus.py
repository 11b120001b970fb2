import os

import pytest

from runner.execute import cpus


@pytest.mark.parametrize(
    ("environment", "files", "expected"),
    [
        ({}, {}, 8),
        ({"SLURM_CPUS_ON_NODE": "6"}, {}, 6),
        ({"SLURM_CPUS_ON_NODE": "6", "SLURM_CPUS_PER_TASK": "3"}, {}, 3),
        ({"SLURM_CPUS_PER_TASK": "64"}, {}, 8),
        ({"SLURM_CPUS_PER_TASK": ""}, {"cpu.max": "max 100000\n"}, 8),
        ({}, {"cpu.max": "150000 100000\n"}, 2),
        ({}, {"cpu/cpu.cfs_quota_us": "400000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 4),
        ({}, {"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
    ],
)
def test_the_tightest_limit_counts(tmp_path, monkeypatch, environment, files, expected):
    (tmp_path / "cpu").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(cpus, "_CGROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: set(range(8)), raising=False)
    monkeypatch.setattr(os, "environ", environment)
    assert cpus.usable_cpus() == expected
