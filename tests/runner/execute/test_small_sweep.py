"""Ray is skipped only where nobody asked for it, and it would add nothing but its start."""

import pytest

from runner.config import load_plan
from runner.execute import executing
from runner.execute.running import engine_for
from runner.store.manifest import read_manifest
from runner.sweeping import run_sweep

KEYS = {"problem": "knapsack", "instances": "[random_knapsack:n20]", "algorithms": "[shc]"}
KEYS |= {"seeds": 3, "budget": 100, "report": "false"}


class Chosen(Exception):
    pass


def plan_with(folder, **keys):
    plan = load_plan(
        [f"{key}={value}" for key, value in (KEYS | keys | {"output": folder}).items()]
    )
    engine_for(plan.cells[0]).compile()
    return plan


def test_a_small_sweep_runs_on_threads_and_says_so(tmp_path, capsys):
    assert run_sweep(plan_with(tmp_path)) == 0
    assert "runs on threads" in capsys.readouterr().err
    assert read_manifest(tmp_path)["invocations"][0]["executor"] == "local"


@pytest.mark.parametrize(
    "keys",
    [
        {"executor": "ray"},
        {"executor.workers": 2},
        {"budget": 10**8},
        {"seeds": 5001},
        {"cpu_limit": 1},
        {"memory_limit": 1},
        {"cold": True},
    ],
)
def test_any_other_starts_ray(tmp_path, monkeypatch, keys):
    def start_executor(plan):
        raise Chosen(plan.executor.name)

    monkeypatch.setattr(executing, "start_executor", start_executor)
    if "cold" in keys:
        monkeypatch.setattr("algorithms.run.engine.Engine.needs_compiling", lambda _: True)
    with pytest.raises(Chosen, match="ray"):
        run_sweep(plan_with(tmp_path, **({} if "cold" in keys else keys)))


def test_a_sweep_rewrites_the_report_only_if_that_would_show_something_new(tmp_path):
    def page_after(**keys):
        assert run_sweep(plan_with(tmp_path, report="true", **keys)) == 0
        return (tmp_path / "report.html").read_text()

    first = page_after()
    assert page_after() == first
    pages = {first, page_after(seeds=4), page_after(seeds=4, focus="shc")}
    (tmp_path / "report.html").unlink()
    assert len(pages | {page_after(seeds=4)}) == 4
