"""The scheduler against simulated workers, whose clock is a number."""

import heapq
import random
from collections import Counter
from itertools import count, islice

import numpy as np
import pytest

from runner.execute.batch import Done, Effort, Lost
from runner.execute.executor import ExecutorFailed
from runner.execute.scheduler import CRASHES_TO_FAIL, Scheduler
from tests.runner.execute.grids import cell_for, plan_for


class Simulation:
    def __init__(self, cells, seeds, cost, dies=lambda run: False, failed_before=(), workers=2):
        plan = plan_for(cell_for(name=str(index), seeds=seeds) for index in range(cells))
        self._index = {cell.cell_id: index for index, cell in enumerate(plan.cells)}
        missing = {cell_id: np.arange(seeds) for cell_id in self._index}
        retries = {plan.cells[0].cell_id: list(failed_before)}
        self._scheduler = Scheduler(plan, missing, retries)
        self._cost, self._dies = cost, dies
        self.finished, self.failures, self.durations = [], [], []
        self.losses = 0
        self.now = 0.0
        self._run(workers)

    def _run(self, workers):
        running, tickets = [], count()
        while not self._scheduler.finished:
            while len(running) < workers and (batch := self._scheduler.next_batch(workers)):
                seconds, runs, reply = self._work(batch)
                self.durations.append(seconds)
                heapq.heappush(running, (self.now + seconds, next(tickets), batch, runs, reply))
            self.now, _, batch, runs, reply = heapq.heappop(running)
            self.finished += runs
            if isinstance(reply, Done):
                self._scheduler.settle(batch, reply)
                continue
            self.losses += 1
            if failure := self._scheduler.settle_loss(batch, reply):
                self.failures.append((self._index[failure.cell_id], failure.seed))
        assert not running

    def _work(self, batch):
        clock, runs, efforts = 0.0, [], []
        for piece in batch.slices:
            began, before = clock, len(runs)
            for seed in piece.seeds.tolist():
                run = self._index[piece.cell_id], seed
                if self._dies(run):
                    return clock, [], Lost("died")
                clock += self._cost(run)
                runs.append(run)
                if clock > batch.seconds:
                    break
            efforts.append(Effort(len(runs) - before, clock - began, 0.0, 0))
            if clock > batch.seconds:
                break
        return clock, runs, Done(efforts)


class ShortOfMemory(Simulation):
    """Every run of cell 0 needs this share of the memory. A shortage kills all that are out."""

    def __init__(self, need, others=0.0):
        self._need, self._others = need, others
        super().__init__(3, 20, lambda run: 0.1, workers=4)

    def _run(self, workers):
        while not self._scheduler.finished:
            out = list(islice(iter(lambda: self._scheduler.next_batch(workers), None), workers))
            assert out
            cells = [{self._index[piece.cell_id] for piece in batch.slices} for batch in out]
            needs = [self._need if 0 in own else 0.01 for own in cells]
            used = self._others + sum(needs)
            for batch, need in zip(out, needs, strict=True):
                if used <= 1:
                    _, runs, done = self._work(batch)
                    self.finished += runs
                    self._scheduler.settle(batch, done)
                elif failure := self._scheduler.settle_loss(batch, Lost("full", "", need / used)):
                    self.failures.append((self._index[failure.cell_id], failure.seed))


def grid(cells, seeds):
    return [(cell, seed) for cell in range(cells) for seed in range(seeds)]


def uneven_cost(run):
    """From 20 microseconds to 0.4 s, between cells and within them."""
    return min(0.4, 2e-5 * 2 ** (run[0] % 16) * random.Random(str(run)).expovariate(1))


def test_short_runs_go_in_batches_of_about_a_second():
    simulation = Simulation(2, 50_000, lambda run: 2e-4)
    assert sorted(simulation.finished) == grid(2, 50_000)
    assert len(simulation.durations) < 80
    assert max(simulation.durations) == pytest.approx(1, rel=0.05)


@pytest.mark.parametrize("workers", [2, 16])
def test_uneven_runs_keep_every_worker_busy(workers):
    simulation = Simulation(64, 100, uneven_cost, workers=workers)
    assert sorted(simulation.finished) == grid(64, 100)
    assert sum(simulation.durations) / (workers * simulation.now) > 0.95


def test_a_few_long_runs_are_spread_over_the_workers():
    assert Simulation(4, 1, lambda run: 600, workers=4).now == 600


def test_a_partial_sweep_covers_the_grid_evenly():
    simulation = Simulation(30, 100, lambda run: 0.2)
    per_cell = Counter(cell for cell, _ in simulation.finished[:1000])
    assert len(per_cell) == 30
    assert max(per_cell.values()) - min(per_cell.values()) <= 10


def test_a_run_that_always_crashes_fails_alone():
    simulation = Simulation(3, 2000, lambda run: 1e-4, dies=lambda run: run == (1, 777))
    assert simulation.failures == [(1, 777)]
    assert sorted(simulation.finished + simulation.failures) == grid(3, 2000)
    assert CRASHES_TO_FAIL <= simulation.losses <= CRASHES_TO_FAIL + 5


def test_a_cell_that_always_crashes_costs_about_one_worker_a_run():
    simulation = Simulation(3, 50, lambda run: 1e-4, dies=lambda run: run[0] == 1)
    assert sorted(simulation.failures) == [(1, seed) for seed in range(50)]
    assert simulation.losses < 65


def test_a_run_that_is_killed_by_chance_does_not_fail():
    deaths = Counter()

    def dies(run):
        deaths[run] += 1
        return deaths[run] < CRASHES_TO_FAIL

    simulation = Simulation(2, 20, lambda run: 0.1, dies)
    assert sorted(simulation.finished) == grid(2, 20)


def test_runs_that_fit_the_memory_only_one_at_a_time_all_succeed():
    assert sorted(ShortOfMemory(need=0.6).finished) == grid(3, 20)


def test_only_the_runs_that_never_fit_the_memory_fail():
    assert sorted(ShortOfMemory(need=1.5).failures) == grid(1, 20)


def test_a_node_that_others_have_filled_ends_the_sweep():
    with pytest.raises(ExecutorFailed, match="No run is at fault"):
        ShortOfMemory(need=0.01, others=1.0)


def test_runs_that_failed_before_go_last():
    simulation = Simulation(2, 30, lambda run: 0.01, failed_before=[0, 1], workers=1)
    assert simulation.finished[-2:] == [(0, 0), (0, 1)]
