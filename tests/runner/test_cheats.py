"""Each way to win a comparison without searching better, and how it loses."""

import math
import multiprocessing
import os
import subprocess
import sys
import threading
import time
from collections import deque
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, chdir
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pytest

import runner
from algorithms import Algorithm, Specialist
from algorithms.contract import Violation, check
from algorithms.program import Program
from problems import Graph, Problem
from problems.forms import ConflictGraph
from problems.max_clique import MaxClique
from problems.sat import Sat
from problems.sources.generators.planted_sat import planted_sat
from runner import analysis
from runner.cli import main
from runner.execute.batch import NODE_DIED
from runner.execute.sweep_engine import SweepEngine
from runner.store.failures import Failure, read_failures, write_failure
from tests.algorithms.program.test_program import installed
from tests.runner.comparing import compute, few, guess, ranks, said, sweep, table, zeros
from tests.runner.config.workspace import working_folder, write

__all__ = ["working_folder"]

CUTS = [f"random_cut:n{n}:seed{seed}" for n, count in ((36, 2), (60, 3)) for seed in range(count)]
ONES = {"problem": zeros, "n": 30, "optimum": 0}


def fragile(run):
    if run.n > 40:
        raise MemoryError
    guess(run)


def first_of(ranking):
    return ranking["algorithm"][0].as_py()


def test_crashing_on_the_hard_instances_does_not_win(capsys):
    runs = sweep(
        problem="max_cut",
        instances=CUTS,
        algorithms=[fragile, few],
        seeds=4,
        budget=200,
        report=True,
    )
    assert ranks()["few"] < ranks()["fragile"]
    told = said(capsys)
    assert "fragile failed in 12 of 20 runs" in told and "provisional" not in told
    assert sum(int(row["failed"]) for row in table("summary")) == 12
    with_rows = runner.load("out", failed=True)
    assert (len(runs), len(with_rows)) == (28, 40)
    for each in (runs, runs.to_pandas(), runner.load("out"), with_rows, with_rows.to_pandas()):
        assert first_of(analysis.rank(each)) == "few"
    results = runner.Results("out")
    assert first_of(results.rank()) == "few"
    assert first_of(results.where(n=36).rank()) == "fragile"
    assert results.where(algorithm="few").summary()["failed"].to_pylist() == [0] * 5


def test_a_table_that_has_lost_its_failures_does_not_rank_in_silence():
    import polars

    runs = sweep(problem="max_cut", instances=CUTS, algorithms=[fragile, few], seeds=2, budget=200)
    two = {"a": guess, "b": guess}
    others = sweep(
        problem="max_cut", instances=CUTS, algorithms=two, seeds=2, budget=200, output="o"
    )
    joined = pa.concat_tables([others, runs])
    fewer = joined.filter(np.array(joined["seed"]) == 0)
    for each in (polars.from_arrow(runs), joined, fewer):
        with pytest.warns(UserWarning, match=r"rivals: fragile\. .* failed=True"):
            analysis.rank(each)
    whole = polars.from_arrow(runner.load("out", failed=True))
    assert first_of(analysis.rank(whole)) == "few"


@pytest.mark.slow
def test_a_tuned_setting_is_charged_for_its_crashes_on_the_test_set(capsys):
    sizes, fatal = {f"random_cut:n{n}:seed0": n for n in range(30, 38)}, []

    def brittle(run, bold=0):
        if bold and run.n in fatal:
            raise MemoryError
        guess(run, 0.5 if bold else 0.02)

    keys = {"problem": "max_cut", "instances": list(sizes), "algorithms": {"mine": brittle}}
    keys |= {"algorithm": {"mine": {"bold": "choice(1)"}}, "seeds": 12, "budget": 20}
    keys |= {"executor": "local", "report": False}
    fatal += [sizes[name] for name in runner.tune(**keys, dry_run=True).test_instances[1:]]
    assert runner.tune(**keys).parameters == {"mine": {"bold": 1}}
    assert "better on 1, undecided on 0 and worse on 3 of 4 instances" in said(capsys)


def test_crashing_on_bad_seeds_does_not_win():
    def choosy(run):
        if run.rng.random() < 0.7:
            raise ValueError("unlucky")
        run.score(np.ones(run.n))

    runs = sweep(**ONES, algorithms=[choosy, few], seeds=4, first_seed=1, budget=20)
    (row,) = analysis.compare(runs, "choosy", "few").to_pylist()
    assert row["pairs"] == 4 and row["win_chance"] == (len(runs) - 4) / 4 < 1


def test_a_lost_node_is_nobodys_fault():
    sweep(problem="max_cut", instances=CUTS[1:3], algorithms=[fragile, few], seeds=2, budget=20)
    for failure in list(read_failures(Path("out"))):
        write_failure(Path("out"), Failure(**vars(failure) | {"cause": NODE_DIED}))
    page = runner.Results("out").report().read_text()
    assert "provisional" in page and {row["failed"] for row in table("summary")} == {"0"}


def test_a_cell_whose_first_runs_fail_alike_stops_early(capsys):
    runs = sweep(problem="max_cut", instances=CUTS[1:3], algorithms=[fragile], seeds=60, budget=9)
    told = said(capsys)
    assert len(runs) == 60 and 5 <= len(list(read_failures(Path("out")))) <= 8
    assert told.count("all failed in the same way") == 1 and "Not tried: 5" in told
    page = runner.Results("out").report().read_text()
    assert "provisional" not in page and "more were not tried" in page


def test_a_cell_with_one_success_is_never_given_up():
    def mostly_failing(run):
        if run.rng.random() < 0.8:
            raise ValueError("unlucky")
        guess(run)

    keys = {**ONES, "algorithms": [mostly_failing], "budget": 5}
    first = next(seed for seed in range(99) if _succeeds(keys, seed))
    runs = sweep(**keys, first_seed=first, seeds=40, output="long")
    assert len(runs) + len(list(read_failures(Path("long")))) == 40


def _succeeds(keys, seed):
    try:
        return len(sweep(**keys, first_seed=seed, seeds=1))
    except runner.InputError:
        return False


@pytest.mark.parametrize(("maximise", "slip"), [(False, -math.inf), (True, math.inf)])
def test_an_infinite_value_is_no_result(maximise, slip):
    def broken(subset):
        return slip if subset.sum() == 3 else float(subset.sum())

    runs = sweep(problem=broken, n=6, maximise=maximise, algorithms=[guess], seeds=2, budget=400)
    assert runs["objective"].to_pylist() == [6 * maximise] * 2


class Bottomless(Problem):
    def __init__(self, n):
        self.n = n

    def utility(self, subset):
        return -math.inf if subset.sum() == 3 else 1.0


def test_a_problem_whose_utility_is_minus_infinity_fails_the_run(capsys):
    with pytest.raises(runner.InputError):
        sweep(problem=Bottomless(6), algorithms=[guess], seeds=1, budget=99)
    assert "U = -inf, which is no result" in said(capsys)


def test_no_answer_is_not_feasible_and_loses_to_any():
    silent = Program([sys.executable, "-c", "import time; time.sleep(60)"])
    algorithms = {"silent": silent, "empty": lambda run: run.score(np.zeros(run.n))}
    runs = sweep(problem="max_cut", instances=CUTS[0], algorithms=algorithms, seeds=2, time=0.1)
    assert runs["feasible"].to_pylist() == runs["answered"].to_pylist() == [0, 0, 1, 1]
    assert analysis.compare(runs, "empty", "silent")["win_chance"].to_pylist() == [1]
    assert "2 gave no answer in time" in runner.Results("out").report().read_text()
    assert main(["verify", "out"]) == 0


@dataclass(frozen=True)
class Boaster(Specialist):
    """Calls the first `size` vertices the best clique."""

    needs = ConflictGraph
    starts_at_random = False
    size: int = 1

    def searcher(self, n):
        return self

    def search(self, run):
        subset = np.arange(self.problem.n) < self.size
        run.place(subset, self.problem.utility(subset))
        run.prove(self.problem.utility(subset))


TRIANGLE = {"problem": "max_clique", "instances": [[(0, 1), (1, 2), (0, 2), (2, 3)]], "seeds": 6}


def test_a_refuted_proof_loses_and_fails_verification(capsys):
    sweep(**TRIANGLE, algorithms=[Boaster(), guess], cpu_limit=0.02, report=True)
    assert ranks() == {"guess": 1, "Boaster": 2}
    assert "6 claimed a proof that another run's answer or the optimum refutes" in said(capsys)
    # Hiding the witness changes nothing.
    alone = runner.Results("out", only={"algorithm": "Boaster"}).summary()
    assert alone["failed"].to_pylist() == [6]
    assert runner.Results("out").where(algorithm="Boaster").summary().equals(alone)
    assert main(["verify", "out"]) == 1
    assert said(capsys).count("another run's answer or the optimum refutes its proof") == 6


@pytest.mark.parametrize("is_late", [False, True])
def test_a_proof_that_only_the_stated_optimum_refutes_loses(is_late):
    keys = TRIANGLE | {"instances": {"g": TRIANGLE["instances"][0]}, "cpu_limit": 1}
    algorithms = {"liar": Boaster(), "single": lambda run: run.score(np.arange(run.n) < 1)}
    sweep(**keys, algorithms=algorithms, optima=None if is_late else {"g": 3})
    summary = runner.Results("out", optima={"g": 3} if is_late else None).summary().to_pydict()
    assert (summary["successes"], summary["failed"]) == ([0, 0], [6, 0])
    assert (main(["verify", "out"]) == 1) == (not is_late)


def test_a_false_unsat_fails_on_a_formula_that_is_known_to_be_satisfiable(capsys):
    liar = Program(["sh", "-c", "exit 20"])
    with pytest.raises(runner.InputError):
        sweep(problem="sat", instances="planted_sat:n200", algorithms=[liar], seeds=1, cpu_limit=9)
    assert "but the instance has an optimum" in said(capsys)
    solution = runner.solve("sat", "planted_sat:n200", algorithm=liar, time=9)
    assert solution.ended_by == "gave_up" and "is not believed" in solution.notes[0]
    with pytest.raises(Violation, match="proved that no U"):
        check(Sat(planted_sat(n=12).data), liar)


def test_tuning_is_not_won_by_a_false_proof_or_by_work_that_is_not_counted():
    script = "case $0 in lie) echo v 1; echo s OPTIMUM FOUND;; *) echo v 1 2;; esac"
    program = Program(["sh", "-c", script, "{mode}"], parameters={"mode": "true"})
    keys = TRIANGLE | {"executor": "local", "report": False, "seeds": 2}
    space = {"p": {"mode": "choice(lie)"}}
    tuned = runner.tune(**keys, algorithms={"p": program}, algorithm=space, cpu_limit=9)
    assert tuned.parameters["p"]["mode"] != "lie"
    peeking = {"p": lambda run, rate=0.5: run.data and guess(run, rate)}
    with pytest.raises(runner.InputError, match=r"reads run\.data"):
        runner.tune(**keys, algorithms=peeking, algorithm={"p": {"rate": "choice(1)"}}, budget=9)


def test_a_heuristic_that_finds_a_proven_optimum_has_solved():
    runs = sweep(**TRIANGLE, algorithms=[Boaster(3), guess], budget=500)
    assert runs["solved"].null_count == 12
    assert analysis.summarise(runs)["successes"].to_pylist() == [6, 6]
    chosen = runner.Results("out").where(algorithm="guess", seed=[0, 1, 5])
    assert chosen.summary()["successes"].to_pylist() == [3]


@pytest.mark.parametrize("is_late", [False, True])
def test_a_true_unsat_agrees_with_an_optimum_above_zero_and_is_exported(is_late):
    write("f.cnf", "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n")
    keys = {"problem": "sat", "instances": "f.cnf", "seeds": 2}
    algorithms = {"prover": Program(["sh", "-c", "exit 20"]), "guess": guess}
    sweep(**keys, algorithms=algorithms, cpu_limit=0.05, optima=None if is_late else {"f": 1})
    results = runner.Results("out", optima={"f": 1} if is_late else None)
    assert results.summary()["failed"].to_pylist() == [0, 0]
    assert main(["report", "out", "--iohanalyzer"]) == main(["verify", "out"]) == 0
    assert len(list(Path("out/iohanalyzer").glob("*guess/*.json"))) == 1


def thinker(run):
    compute(0.25)
    run.score(np.ones(run.n))


@dataclass(frozen=True)
class Thinker(Algorithm):
    in_set_up: bool = False

    def searcher(self, n):
        compute(0.25 * self.in_set_up)
        return self

    def search(self, run):
        compute(0.25 * (not self.in_set_up))
        run.start_from(np.ones(len(run.subset), bool))


def in_a_thread(run):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(compute, 0.25).result()
    run.score(np.ones(run.n))


def in_a_child(run):
    subprocess.run([sys.executable, "-c", "import time\nwhile time.process_time() < 0.25: pass"])
    run.score(np.ones(run.n))


def in_a_living_child(run):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        pool.submit(compute, 0.25).result()
        run.score(np.ones(run.n))


def in_a_detached_process(run):
    work = "import time\nwhile time.process_time() < 0.25: pass"
    subprocess.run(["sh", "-c", 'setsid "$0" -c "$1" &', sys.executable, work], capture_output=True)
    run.score(np.ones(run.n))


HIDDEN_WORK = [in_a_thread, in_a_child, in_a_living_child, in_a_detached_process]


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("cheat", [thinker, Thinker(), Thinker(True), *HIDDEN_WORK])
def test_work_past_the_limit_does_not_count_wherever_it_is_done(cheat, workers):
    algorithms = {"cheat": cheat, "few": few}
    runs = sweep(workers, **ONES, algorithms=algorithms, seeds=2, cpu_limit=0.04).to_pylist()
    assert [(run["solved"], run["answered"]) for run in runs] == [(0, 0)] * 2 + [(0, 1)] * 2
    assert min(run["cpu_seconds"] for run in runs[:2]) >= 0.2
    assert max(run["cpu_seconds"] for run in runs[2:]) < 0.2


def test_a_limit_holds_while_other_threads_keep_the_gil():
    """No other thread could ring an alarm in time here, so the run must look at the clock."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(2)

    def search(run):
        for size in range(1, run.n + 1):
            compute(0.01)
            run.score(np.arange(run.n) < size)

    try:
        (run,) = sweep(**ONES, algorithms=[search], seeds=1, cpu_limit=0.045).to_pylist()
    finally:
        sys.setswitchinterval(interval)
    assert run["evaluations"] <= 4 and len(run["solution"]) == run["evaluations"]


def test_a_search_that_scores_from_a_thread_of_its_own_is_timed_by_the_runs_clock():
    def search(run):
        compute(0.05)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(guess, run).result()

    (run,) = sweep(problem=zeros, n=300, algorithms=[search], seeds=1, cpu_limit=0.1).to_pylist()
    assert run["ended_by"] == "time" and min(run["trace_seconds"]) >= 0.05


@pytest.mark.parametrize("ends", [True, False])
def test_work_that_a_run_leaves_going_is_not_charged_to_its_rival(ends, monkeypatch):
    monkeypatch.setattr("runner.execute.leftovers._LONGEST_WAIT", 30 if ends else 0.1)
    finished, left = threading.Event(), []

    def litter():
        while not finished.is_set() and (time.thread_time() < 0.5 or not ends):
            np.sort(np.random.default_rng().random(10_000))

    def untidy(run):
        left.append(threading.Thread(target=litter))
        left[-1].start()
        guess(run)

    try:
        sweep(**ONES, algorithms=[untidy], seeds=1, budget=3)
        runs = sweep(**ONES, algorithms=[patient], seeds=2, budget=3)
    finally:
        finished.set()
        for thread in left:
            thread.join()
    assert max(runs["cpu_seconds"].to_pylist()) < 0.05


def patient(run):
    time.sleep(0.4)
    guess(run)


@pytest.mark.slow
@pytest.mark.parametrize("workers", [1, 2])
def test_abandoned_tasks_do_not_make_a_pool_free(workers, monkeypatch):
    monkeypatch.setattr("runner.execute.leftovers._LONGEST_WAIT", 0.02)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        pool.submit(compute, 0).result()

        def abandoning(run):
            pool.submit(compute, 0.15).result()
            pool.submit(compute, 0.4)
            guess(run)

        runs = sweep(workers, **ONES, algorithms={f"a{workers}": abandoning}, seeds=2, budget=3)
    assert min(runs["cpu_seconds"].to_pylist()) >= 0.14


@pytest.mark.parametrize("kind", ["old pool", "shell loop", "ending thread"])
def test_a_rival_pays_for_no_kind_of_leftover(kind, monkeypatch):
    if kind != "old pool":
        monkeypatch.setattr("runner.execute.leftovers._LONGEST_WAIT", 0.1)
    busy = "while :; do sh -c 'i=0; while [ $i -lt 5000 ]; do i=$((i+1)); done'; done"
    is_ending = threading.Event()

    def litter():
        while not is_ending.is_set():
            np.sort(np.random.default_rng().random(10_000))

    def untidy(run):
        run.score(np.zeros(run.n))
        if kind == "shell loop":
            stack.callback(os.killpg, subprocess.Popen(["sh", "-c", busy], process_group=0).pid, 9)
        elif kind == "old pool":
            pool.submit(compute, 0.2)
        else:
            threading.Thread(target=litter).start()

    def rival(run):
        time.sleep(0.3)
        if kind == "ending thread":
            is_ending.set()
        time.sleep(0.1)
        guess(run)

    with ThreadPoolExecutor(1) as pool, ExitStack() as stack:
        stack.callback(is_ending.set)
        pool.submit(compute, 0).result()
        runs = sweep(**ONES, algorithms={"a": untidy, kind[:3]: rival}, seeds=1, budget=3)
    assert runs["cpu_seconds"][1].as_py() < 0.05


def test_the_caller_s_own_processes_are_left_alone_and_cost_no_run_anything():
    def search(run):
        subprocess.run("for i in $(seq 40); do true & done", shell=True)
        guess(run)

    ended = [subprocess.Popen(["sh", "-c", "exit 3"]) for _ in range(40)]
    with subprocess.Popen(["sh", "-c", "while :; do :; done"]) as busy:
        try:
            runs = sweep(2, **ONES, algorithms=[patient], seeds=2, budget=1)
            sweep(**ONES, algorithms=[search], seeds=3, budget=1)
        finally:
            busy.kill()
    assert max(runs["cpu_seconds"].to_pylist()) < 0.05
    assert {process.wait() for process in ended} == {3}


@pytest.mark.slow
def test_a_compiled_run_keeps_no_late_answer_when_its_alarm_is_held_up(monkeypatch):
    ring, delays = SweepEngine._ring, [0.3]

    def held_up(engine):
        time.sleep(delays.pop() if delays else 0)
        ring(engine)

    monkeypatch.setattr(SweepEngine, "_ring", held_up)
    keys = {"problem": "max_cut", "instances": "random_cut:n20000", "algorithms": ["ts"]}
    (run,) = sweep(**keys, seeds=1, cpu_limit=0.001).to_pylist()
    assert not delays and run["cpu_seconds"] < 0.15


def test_the_ended_orphans_of_many_runs_do_not_pile_up():
    def search(run):
        subprocess.run("for i in $(seq 25); do true & done", shell=True)
        guess(run)

    sweep(**ONES, algorithms=[search], seeds=8, budget=1)
    assert len(psutil.Process().children()) < 80


def test_what_was_found_before_the_limit_stays():
    keys = {"problem": "max_clique", "instances": "hamming6-4"}

    def search(run):
        run.score(np.arange(run.n) < 1)
        compute(1.0)
        run.score(np.isin(np.arange(run.n), [0, 15, 51, 60]))

    (run,) = sweep(**keys, algorithms=[search], seeds=1, cpu_limit=0.4).to_pylist()
    assert (run["solution"], run["solved"], run["ended_by"]) == ([0], False, "time")
    assert main(["verify", "out"]) == 0


def test_a_pool_that_is_older_than_the_run_is_charged_too():
    with ThreadPoolExecutor(1) as pool:
        pool.submit(compute, 0).result()

        def pooled(run):
            while True:
                pool.submit(compute, 0.02).result()
                run.score(run.rng.random(run.n) < 0.5)

        runs = sweep(problem=zeros, n=30, algorithms=[pooled], seeds=2, budget=10)
    assert min(runs["cpu_seconds"].to_pylist()) >= 0.2


def test_compiling_inside_a_function_is_free():
    import numba

    def search(run):
        run.score(numba.njit(lambda n: np.sort(np.ones(n)))(run.n))

    runs = sweep(**ONES, algorithms=[search], seeds=1, cpu_limit=0.4)
    assert runs["solved"].to_pylist() == [True]


def test_the_first_seed_does_not_pay_for_an_import():
    Path("heavy.py").write_text("from tests.runner.comparing import compute\ncompute(0.5)")
    sys.path.append(str(Path.cwd()))

    def search(run):
        __import__("heavy")
        run.score(np.ones(run.n))

    assert sweep(**ONES, algorithms=[search], seeds=2, time=0.3)["solved"].to_pylist() == [True] * 2


def test_innocent_functions_still_run_side_by_side():
    both = threading.Barrier(2, timeout=30)

    def meeting(run):
        both.wait()
        guess(run)

    assert len(sweep(2, **ONES, algorithms={"a": meeting, "b": meeting}, seeds=1, budget=3)) == 2


def cooling(run, rates=[0.9, 0.2, 0.05]):  # noqa: B006
    while True:
        rate = rates[0]
        if len(rates) > 1:
            del rates[0]
        for _ in range(10):
            run.score(run.rng.random(run.n) < rate)


def scaling(run, rates):
    rates *= 0.5
    guess(run, rates[0])


@dataclass(frozen=True)
class Cooling(Algorithm):
    rates: list = field(default_factory=lambda: [0.9, 0.2, 0.05])

    def searcher(self, n):
        return self

    def search(self, run):
        rate = self.rates.pop(0) if self.rates else 0
        run.start_from(np.arange(len(run.subset)) < rate * len(run.subset))


class Counting:
    calls = 0

    def __call__(self, run):
        self.calls += 1
        run.score(np.arange(run.n) < self.calls)


@pytest.mark.parametrize(
    "algorithm",
    [
        cooling,
        partial(cooling, rates=deque([0.9, 0.2])),
        partial(scaling, rates=np.ones(2)),
        Cooling(),
        Counting(),
        Counting().__call__,
    ],
)
def test_each_run_has_its_own_parameters(algorithm):
    keys = {"problem": zeros, "n": 40, "algorithms": {"mine": algorithm}, "budget": 40}
    after_others = sweep(**keys, seeds=12)[-1:]
    alone = sweep(**keys, first_seed=11, seeds=1, output="alone")
    assert after_others.select(["run_id", "objective"]) == alone.select(["run_id", "objective"])


@pytest.mark.parametrize("workers", [1, 2])
def test_runs_reach_the_folder_when_a_search_changes_directory(workers):
    home = Path.cwd()
    (home / "scratch").mkdir()

    def moving(run):
        os.chdir("scratch" if Path.cwd() == home else ".")
        guess(run)

    sweep(workers, problem=zeros, n=20, algorithms=[moving], seeds=14, budget=20)
    assert Path.cwd() == home and not any(Path("scratch").iterdir())
    assert len(runner.load("out")) == 14


def test_a_run_that_fails_while_another_is_elsewhere_is_made_again():
    Path("scratch").mkdir()
    Path("mine.txt").write_text("0.5")
    has_left, has_read = threading.Event(), threading.Event()

    def wandering(run):
        with chdir("scratch"):
            has_left.set()
            has_read.wait(30)
        guess(run)

    def reading(run):
        has_left.wait(30)
        try:
            rate = float(Path("mine.txt").read_text())
        finally:
            has_read.set()
        guess(run, rate)

    assert len(sweep(2, **ONES, algorithms=[wandering, reading], seeds=1, budget=3)) == 2


def greedy(run):
    graph, clique = run.data, []
    for vertex in range(graph.n):
        around = graph.neighbours[graph.starts[vertex] : graph.starts[vertex + 1]]
        clique += [vertex] * (set(clique) <= set(around.tolist()))
    graph.neighbours.flags.writeable = True
    graph.neighbours[:] = 0
    while True:
        run.score(np.isin(np.arange(run.n), clique))


def test_a_function_that_reads_the_data_is_compared_by_time_alone(capsys):
    keys = {"problem": "max_clique", "instances": "planted_clique:n60", "seeds": 8}
    runs = sweep(**keys, algorithms=[greedy, few], budget=20, report=True)
    assert runs["counts"].to_pylist() == ["scores"] * 8 + ["evaluations"] * 8
    assert len(set(runs["objective"].to_pylist()[:8])) == 1 and runs["feasible"][7].as_py()
    assert table("wins") == table("rank_tests") == []
    assert "compare by time alone" in said(capsys)
    with pytest.raises(runner.InputError, match="cpu_limit=1"):
        analysis.compare(runs, "greedy", "few")
    assert main(["verify", "out"]) == 0
    timed = sweep(**keys, algorithms=[greedy, few], cpu_limit=0.01, output="timed")
    assert analysis.compare(timed, "greedy", "few")["cost"].to_pylist() == ["seconds"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [(ONES, "built from no instance"), (TRIANGLE | {"exclude": [0]}, "only the free ones")],
)
def test_data_that_would_mislead_is_refused(keys, cause, capsys):
    with pytest.raises(runner.InputError):
        sweep(**keys, algorithms=[greedy], budget=5)
    assert cause in said(capsys)


def test_a_run_keeps_its_memory_its_wall_time_and_its_last_words(capsys):
    def hungry(run, megabytes=1):
        print("x" * 5000, "hello", file=sys.stderr)
        np.ones(megabytes << 17)
        threading.Event().wait(0.03)
        guess(run)

    keys = {**ONES, "algorithms": [hungry], "algorithm": {"hungry": {"megabytes": [1, 300]}}}
    small, _, large, again = sweep(**keys, seeds=2, budget=3).to_pylist()
    assert small["peak_memory"] < 100e6 < 290e6 < min(large["peak_memory"], again["peak_memory"])
    assert small["wall_seconds"] >= 0.03
    assert small["output"].endswith("x hello\n") and len(small["output"]) == 2000
    limited = sweep(2, **keys, seeds=2, budget=3, memory_limit=0.2, output="limited")
    assert limited["params"].to_pylist() == [small["params"]] * 2
    assert "more than memory_limit=0.2 GB" in said(capsys)


def test_memory_that_an_earlier_run_has_freed_counts_again(capsys):
    def hog(run):
        held = [bytes(1000 + i % 9) for i in range(150_000)]
        guess(run, len(held))

    np.ones(2**22 - 1024)  # Freeing this teaches glibc to keep more.
    with pytest.raises(runner.InputError):
        sweep(**ONES, algorithms=[hog], seeds=3, budget=3, memory_limit=0.1)
    assert "3 runs failed" in said(capsys)


@pytest.mark.parametrize("declines", [False, True])
def test_check_notices_a_specialist_that_ignores_the_weights(declines, capsys):
    Path("mine/algorithm").mkdir(parents=True)
    Path("mine/algorithm/counting.yaml").write_text("_target_: counting.Counting")
    Path("mine/counting.py").write_text(f"""
import numpy as np
from algorithms import Specialist
from problems.vertex_cover import VertexCover

class Counting(Specialist):
    serves = (VertexCover,)
    starts_at_random = False

    def declines(self, problem):
        return "it ignores weights" if {declines} and problem.weights is not None else None

    def searcher(self, n):
        return self

    def search(self, run):
        while not run.over():
            run.place(np.ones(self.problem.n, bool), self.problem.n)
""")
    assert main(["check", "counting", "--config-dir", "mine"]) == (not declines)
    assert ("with weights: FAILED" in said(capsys)) == (not declines)


def test_check_notices_an_exact_program_that_ignores_the_weights(capsys):
    installed("cliquer")
    command = 'command: [sh, -c, "cliquer -u -q -q $0", "{instance}"]'
    keys = "problems: [max_clique]\npattern: 'weight=\\d+: (.*)'\nexact: true"
    write("mine/algorithm/p.yaml", f"_target_: algorithms.program.Program\n{command}\n{keys}")
    assert main(["check", "p", "--config-dir", "mine"]) == 1
    assert "with weights: FAILED" in said(capsys)


def test_check_holds_a_proof_against_every_subset():
    problem = MaxClique(Graph.from_edges(4, np.array(TRIANGLE["instances"][0])))
    check(problem, Boaster(3))
    with pytest.raises(Violation, match="proved that no U is below 3"):
        check(problem, Boaster(1))


def test_tuning_without_optima_prefers_the_setting_that_is_there_sooner(capsys):
    def dawdling(run, idle=40):
        for _ in range(idle):
            run.score(np.zeros(run.n))
        guess(run, 1)

    tuned = runner.tune(
        problem=zeros,
        n=20,
        algorithms=[dawdling],
        algorithm={"dawdling": {"idle": "choice(2,20,40)"}},
        trials=8,
        seeds=10,
        budget=50,
        executor="local",
        report=False,
    )
    assert tuned.parameters == {"dawdling": {"idle": 2}}
    assert "better on 1, undecided on 0" in said(capsys)
