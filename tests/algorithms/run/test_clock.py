import threading
import time

import numpy as np

from algorithms.hill_climbing import HillClimbing
from algorithms.run.engine import Engine
from problems.function import FunctionProblem
from tests.everything import sample


def test_each_point_of_the_trace_has_the_cpu_time_at_which_it_was_found():
    found_at = []

    def utility(subset):
        until = time.thread_time() + 1e-3
        while time.thread_time() < until:
            pass
        found_at.append(time.thread_time())
        return subset.sum()

    engine = Engine(FunctionProblem(utility, 30), HillClimbing(), "fair", 60)
    before = time.thread_time()
    outcome = engine.run(0)
    true = np.array(found_at)[outcome.trace_evaluations - 1]
    assert len(true) > 3
    assert np.all(outcome.trace_seconds >= 1e-3 * outcome.trace_evaluations)
    # It is noticed before the evaluation after next has ended.
    later = np.array([*found_at, np.inf, np.inf])[outcome.trace_evaluations + 1]
    assert np.all(outcome.trace_seconds <= later - before)


def test_a_compiled_run_reads_the_same_clock():
    engine = Engine(sample("sat"), HillClimbing(), "fair", 10**6)
    engine.compile()
    before = time.thread_time()
    outcome = engine.run(0)
    assert 0 < outcome.trace_seconds[0] <= outcome.trace_seconds[-1] <= outcome.cpu_seconds
    assert outcome.cpu_seconds <= time.thread_time() - before


def test_waiting_does_not_use_up_the_cpu_limit():
    def idle(subset):
        time.sleep(0.02)
        return subset.sum()

    engine = Engine(FunctionProblem(idle, 30), HillClimbing(), "fair", 15, cpu_limit=0.2)
    assert engine.run(0).ended_by == "budget"


def test_the_cpu_limit_ends_a_run_with_its_best():
    outcome = Engine(sample("knapsack"), HillClimbing(), "fair", 2**62, cpu_limit=0.05).run(0)
    assert outcome.timed_out
    assert outcome.cpu_seconds > 0.04


def test_another_thread_can_watch_a_run():
    engine = Engine(sample("knapsack"), HillClimbing(), "fair", 2**62, time_limit=60)
    outcomes = []
    running = threading.Thread(target=lambda: outcomes.append(engine.run(0)))
    running.start()
    while running.is_alive() and engine.progress()[0] < 10**5:
        time.sleep(0.001)
    count, best = engine.progress()
    engine.expire()
    running.join()
    assert count <= outcomes[0].evaluations
    assert best >= outcomes[0].best_utility
