"""The SLURM executor and both batch files, under real SLURM."""

import pytest

from tests.chaos.host import program_of
from tests.deploy.slurm import Slurm, TwoClusters
from tests.runner.sweeping import (
    PATIENCE,
    RUNNER,
    Sweep,
    results,
    stored_rows,
    wait_until,
    without_report,
)

pytestmark = [pytest.mark.slow, pytest.mark.timeout(600)]
ON_SLURM = {"executor": "slurm", "executor.jobs": 2, "executor.cpus": 1, "executor.inner": "local"}


@pytest.fixture
def slurm(namespaces, tmp_path_factory):
    with Slurm(tmp_path_factory.mktemp("slurm")) as slurm:
        yield slurm


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


def start(slurm, sweep, log, **changes):
    return slurm.start([*RUNNER, *sweep.arguments(**ON_SLURM | changes)], log)


def await_parts(sweep):
    wait_until(lambda: len(list(sweep.output.glob("slurm/work/*/runs/*"))) > 1, "the first runs")


def test_jobs_requeue_themselves_while_nobody_watches_and_are_found_again(slurm, tmp_path, log):
    sweep = Sweep(tmp_path, seeds=150)
    expected = sweep.undisturbed()
    sweep.cue(pause=0.5)
    settings = {"executor.time": "0:01:00", "executor.cpus": 3, "executor.workers": 1}
    command = start(slurm, sweep, log, **settings)
    await_parts(sweep)
    program_of(command).kill()
    command.wait()
    wait_until(lambda: slurm.run("scontrol", "show", "job").count("Restarts=1") == 2, "requeueing")
    first = stored_rows(sweep.output / "slurm/work/job-0")
    command = start(slurm, sweep, log, **settings)
    wait_until(lambda: "Found the jobs" in log.read_text(), "the jobs to be found")
    sweep.cue()
    assert command.wait(PATIENCE) == 0, log.read_text()
    assert log.read_text().count("Submitted") == 1
    assert results(sweep.output) == expected
    rows = stored_rows(sweep.output)
    assert first and all(row in rows for row in first)
    assert {row["host"] for row in rows} == {"node1", "node2"}
    assert (sweep.output / "report.html").exists()
    assert not list(sweep.output.glob("slurm/**/*.parquet"))


def test_scancel_keeps_what_finished_and_the_same_command_does_the_rest(slurm, tmp_path, log):
    sweep = Sweep(tmp_path, seeds=100)
    expected = sweep.undisturbed()
    sweep.cue(pause=0.5)
    command = start(slurm, sweep, log)
    await_parts(sweep)
    slurm.run("scancel", "--partition=main")
    assert command.wait(PATIENCE) == 1, log.read_text()
    assert "cancelled" in log.read_text() and 0 < len(results(sweep.output)) < len(expected)
    sweep.cue(crash=[expected[-1]["solution"]])
    command = start(slurm, sweep, log, **{"executor.inner": "ray", "executor.jobs": 1})
    assert command.wait(PATIENCE) == 1, log.read_text()
    assert results(sweep.output) == expected[:-1] and "1 run failed" in log.read_text()


def test_slurm_s_refusal_is_passed_on(slurm, tmp_path, log):
    command = start(slurm, Sweep(tmp_path), log, **{"executor.partition": "absent"})
    assert command.wait(PATIENCE) == 2
    assert "invalid partition" in log.read_text() and "Traceback" not in log.read_text()
    assert not (tmp_path / "out/slurm/work").exists()


def test_jobs_on_another_cluster_are_followed_there(namespaces, tmp_path_factory, tmp_path, log):
    sweep = Sweep(tmp_path)
    with TwoClusters(tmp_path_factory.mktemp("slurm")) as slurm:
        command = start(slurm, sweep, log, **{"executor.sbatch.clusters": "far"})
        assert command.wait(PATIENCE) == 0, log.read_text()
    assert results(sweep.output) == sweep.undisturbed()
    assert {row["host"] for row in stored_rows(sweep.output)} == {"node2"}


def test_jobs_are_followed_whatever_their_name(slurm, tmp_path, log):
    sweep = Sweep(tmp_path)
    slurm.environment["SBATCH_JOB_NAME"] = "other"
    command = start(slurm, sweep, log, **{"executor.sbatch.hold": True})
    wait_until(lambda: "Jobs:" in log.read_text() or command.poll() is not None, "the jobs")
    slurm.run("scontrol", "update", "JobId=1", "JobName=renamed")
    slurm.run("scontrol", "release", "1")
    assert command.wait(PATIENCE) == 0, log.read_text()
    assert results(sweep.output) == sweep.undisturbed()


@pytest.mark.parametrize(
    ("variables", "typed", "shown"),
    [
        (
            {"PARTITION": "spare", "TIMELIMIT": "5", "ARRAY_INX": "7", "EXCLUSIVE": "exclusive"},
            {"partition": "main", "time": "1:30:00", "sbatch.exclusive": "false"},
            ["Partition=main", "TimeLimit=01:30:00", "ArrayTaskId=0-1", "OverSubscribe=OK"],
        ),
        ({}, {"partition": "main,spare"}, ["Partition=main,spare"]),
        ({"PARTITION": "spare"}, {"sbatch.requeue": "false"}, ["Requeue=0", "Partition=spare"]),
    ],
)
def test_what_was_typed_reaches_slurm(slurm, tmp_path, log, variables, typed, shown):
    slurm.environment |= {f"SBATCH_{name}": value for name, value in variables.items()}
    settings = {f"executor.{key}": value for key, value in typed.items()}
    command = start(slurm, Sweep(tmp_path), log, **settings, **{"executor.sbatch.hold": True})
    wait_until(lambda: "Jobs:" in log.read_text() or command.poll() is not None, "the jobs")
    job = slurm.run("scontrol", "show", "job")
    slurm.run("scancel", "--user=root")
    command.wait(PATIENCE)
    assert [each for each in shown if each not in job] == [], log.read_text()


def test_an_array_killed_by_its_time_limit_and_submitted_again(slurm, tmp_path, log):
    sweep = Sweep(tmp_path, seeds=250)
    expected = sweep.undisturbed()
    arguments = "slurm_array.sbatch", tmp_path, *sweep.arguments(**{"executor.workers": 1})
    options = ["--array=0-1", "--cpus-per-task=3", "--time=1", f"--output={log}%a"]
    shards = [str(tmp_path / "0"), str(tmp_path / "1")]
    sweep.cue(pause=0.5)
    assert slurm.await_end(slurm.submit(*arguments, options=options)) == ["TIMEOUT"] * 2
    assert all(0 < len(results(shard)) < 250 for shard in shards)
    sweep.cue()
    assert slurm.await_end(slurm.submit(*arguments, options=options)) == ["COMPLETED"] * 2
    assert without_report(["merge", *shards, "--output", str(sweep.output)]) == 0
    assert results(sweep.output) == expected


def test_a_ray_job_is_cancelled_resumes_and_leaves_nothing(slurm, tmp_path, log):
    sweep = Sweep(tmp_path, seeds=200)
    expected = sweep.undisturbed()
    arguments = "slurm_ray.sbatch", *sweep.arguments()
    options = ["--cpus-per-task=1", f"--output={log}"]

    def assert_clean():
        for node in slurm.nodes:
            assert node.run("ls", "/run/ray") == "", log.read_text()
            assert not [process for process in node.processes() if process.name() == "raylet"]

    def both_have_worked():
        assert slurm.states(job) != ["FAILED"], log.read_text()
        return len({row["host"] for row in stored_rows(sweep.output)}) == 2

    sweep.cue(pause=0.5)
    job = slurm.submit(*arguments, options=options)
    wait_until(both_have_worked, "runs from both nodes")
    slurm.run("scancel", job)
    assert slurm.await_end(job) == ["CANCELLED"]
    assert "cluster at 10.77.0.1:" in log.read_text()
    assert_clean()
    sweep.cue()
    assert slurm.await_end(slurm.submit(*arguments, options=options)) == ["COMPLETED"]
    assert results(sweep.output) == expected
    assert not list(sweep.output.glob("errors/*"))
    assert_clean()
