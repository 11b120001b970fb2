import pytest

from problems.errors import InputError
from runner.config import rebuild_plan
from runner.execute.scheduler import Scheduler
from runner.plan import UNLIMITED, RunRules
from runner.store.seeds import StoredSeeds
from tests.runner.config.workspace import GRAPH, ids, plan, write


@pytest.mark.parametrize(
    ("keys", "rules"),
    [
        ("cpu_limit=2", (UNLIMITED, None, 2)),
        ("cpu_limit=2 budget=1e6", (10**6, None, 2)),
        ("cpu_limit=2 -cd mine +experiment=counted", (10**6, None, 2)),
        ("-cd mine +experiment=timed", (UNLIMITED, None, 3)),
        ("-cd mine +experiment=timed cpu_limit=null", (10**6, None, None)),
        ("problems.max_clique.cpu_limit=2", (UNLIMITED, None, 2)),
        ("time_limit=2", (10**6, 2, None)),
        ("time_limit=2 budget=null", (UNLIMITED, 2, None)),
    ],
)
def test_a_cpu_limit_lifts_only_the_default_budget(keys, rules):
    write("mine/experiment/counted.yaml", "budget: 1e6\n")
    write("mine/experiment/timed.yaml", "cpu_limit: 3\n")
    planned = plan(f"{GRAPH} algorithms=shc {keys}")
    assert planned.cells[0].rules == RunRules("fair", *rules)
    assert ids(rebuild_plan(planned.config_yaml)) == ids(planned)


def test_a_run_needs_some_limit():
    with pytest.raises(InputError, match="Add cpu_limit"):
        plan(f"{GRAPH} budget=null")


def test_a_cpu_limit_makes_new_runs_and_a_focus_does_not():
    limits = ("", "cpu_limit=1", "cpu_limit=2", "time_limit=1")
    assert len({ids(plan(f"{GRAPH} budget=9 {limit}"))[0] for limit in limits}) == len(limits)
    focused = plan(f"{GRAPH} focus=ts")
    assert (focused.focus, ids(focused)) == ("ts", ids(plan(GRAPH)))
    with pytest.raises(InputError, match="focus=ga must name an algorithm that runs: shc, "):
        plan("problem=max_clique instances=unread.clq focus=ga")


def test_long_timed_runs_go_out_singly_and_are_forecast_from_the_start():
    planned = plan(f"{GRAPH} cpu_limit=10 seeds=4")
    missing = {key: StoredSeeds().missing(key, [range(4)], (0, 1)) for key in ids(planned)}
    scheduler = Scheduler(planned, missing, {})
    assert scheduler.seconds_left(2) == 5 * 4 * 10 / 2
    assert [len(piece.seeds) for piece in scheduler.next_batch(2).slices] == [1]
