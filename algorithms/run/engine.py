"""Runs one algorithm on one problem, seed after seed."""

import math
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from algorithms.algorithm import PROTOCOLS, Algorithm
from algorithms.run.alarm import Alarm, PlainClock, watching
from algorithms.run.assembly import new_run, reset
from algorithms.run.callback import Address, raise_pending_error
from algorithms.run.called_kernel import CalledKernel
from algorithms.run.cpu_clock import thread_clock
from algorithms.run.feasible_first import (
    AskingLedger,
    FeasibleFirstLedger,
    SamplingLedger,
    ledger_for,
    question_about,
)
from algorithms.run.ledger import COUNT, LIMIT, POINTS, REFUTED, Ledger
from algorithms.run.outcome import Ending, Outcome
from algorithms.run.random_stream import key_for
from algorithms.run.run import Run
from algorithms.specialist import given, reduction_for, specialist_in
from problems.constraints import Constraints
from problems.constraints.space import space_of
from problems.data.plain_value import plain_value
from problems.errors import InputError
from problems.forms import Form
from problems.function import FunctionProblem
from problems.kernels.compiled import compiled, is_compilable, marked, with_local_scalars
from problems.kernels.from_scratch import FromScratch
from problems.kernels.native.arguments import shape_of, to_native
from problems.kernels.native.machine_code import machine_code
from problems.kernels.reloading import Reloading
from problems.problem import Problem, Subset, still_holds, worst_optimal

_SHARE_FOR_A_REPLAY = 0.2
"""Of a limit on time. It comes on top, as a replay only looks at what the run has evaluated."""


class Stopped(Exception):
    """`Engine.stop` ended the run, which has no result."""


@compiled
def _search(searcher: Any, run: Run, key: int) -> tuple[Any, ...]:
    searcher, run = with_local_scalars((searcher, run))
    reset(run, key)
    searcher.search(run)
    seconds = run.ledger.best.look_at_clock()
    state, best = run.ledger.state, run.ledger.best.state
    bound = state.has_bound, state.bound
    counters = state.restarts, state.eliminations, state.operators_reversed
    return (
        state.evaluations,
        best.utility,
        best.points,
        seconds,
        bound,
        run.ledger.best_counts(),
        counters,
    )


class _OnlySubset:
    """Stands in for any search where the constraints leave no choice."""

    def search(self, run: Run) -> None:
        run.restart()
        run.prove(run.utility())


class Engine:
    """Runs one pair, seed after seed. Without a limit on time, only the seed decides a result.

    It allocates once. A `@compiled` kernel and algorithm become one function, and an algorithm
    that is plain Python calls the kernel's machine code.
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        protocol: str,
        budget: int,
        optimum: float | None = None,
        time_limit: float | None = None,
        cpu_limit: float | None = None,
        *,
        constraints: Constraints | None = None,
        allow_compiling: bool = True,
        prefers_feasible: bool = True,
    ) -> None:
        if protocol not in PROTOCOLS:
            raise InputError.unknown("protocol", protocol, PROTOCOLS)
        self._problem, self._reduction = problem, reduction_for(algorithm, problem, constraints)
        optimum = None if optimum is None else worst_optimal(problem, optimum)
        problem, optimum = self._reduction.form, self._reduction.optimum(problem, optimum)
        self._budget = budget
        self._time_limits = time_limit, cpu_limit
        self._stopped = False
        self._expired = False

        constraints = self._reduction.constraints
        space = space_of(constraints, int(problem.n))
        example = space.example()
        kernel = _kernel_for(problem, algorithm, constraints)
        # Asking the utility for its type would cost an expensive one an uncounted evaluation.
        whole = kernel is not None and _has_whole_utility(problem, example)
        in_units = _as_int64 if whole else plain_value
        self._target = None if optimum is None else in_units(problem.target(optimum))
        searched: Any = FromScratch(problem.utility) if kernel is None else kernel
        self.has_no_choice = space.has_one_subset
        if self.has_no_choice:
            space = space_of(Constraints(start=np.flatnonzero(example).tolist()), int(problem.n))
            searched = FromScratch(problem.utility)
        elif specialist_in(algorithm):
            # It knows the elements by the problem's numbers, and keeps what else it honours.
            space = space_of(Constraints(start=constraints.start), int(problem.n))
            searched = Reloading(searched)
        else:
            searched = space.kernel(searched)
        self._space = space
        searcher = self._new_searcher(algorithm)
        ledger = Ledger
        if prefers_feasible and not self.has_no_choice:
            # `check` must see the same run from an audited kernel, without compiling.
            is_marked = type(getattr(kernel, "audited", kernel)) in marked
            ledger = ledger_for(problem, kernel, is_marked and is_compilable(searcher))
        self._called = None
        if allow_compiling and is_compilable(searched) and not is_compilable(searcher):
            searched = self._called = CalledKernel(searched, ledger is FeasibleFirstLedger)
        run = new_run(
            searched,
            space.n,
            np.int64 if whole else np.float64,
            int(budget),
            self._target,
            keeps_references=protocol == "published",
            space=space,
            prefetch=getattr(problem, "prefetch", None) if kernel is None else None,
            ceiling=in_units(problem.utility_ceiling),
            ledger=ledger,
        )
        self._question = None
        if issubclass(ledger, AskingLedger):
            # A reference to the engine would keep it from being freed.
            self._question = question_about(
                lambda each: problem.feasible(space.whole(each)), run.subset
            )
        arguments = searcher, run
        self._code = None
        self._entry: Callable[..., Any] | None = _search
        if allow_compiling and is_compilable(arguments):
            self._code = machine_code(_search, shape_of(arguments))
            self._entry = None
            arguments = to_native(arguments)
        else:
            best = run.ledger.best._replace(clock=PlainClock())
            arguments = searcher, run._replace(ledger=run.ledger._replace(best=best))
        self._searcher, self._run = arguments

    def _new_searcher(self, algorithm: Algorithm) -> Any:
        if self.has_no_choice:
            return _OnlySubset()
        if specialist_in(algorithm):
            algorithm = given(algorithm, self._reduction.form, self._reduction.constraints)
        return algorithm.searcher(self._space.n)

    @property
    def kernel_key(self) -> str | None:
        """The same for engines that share their machine code. None for a plain Python search."""
        return self._code.key if self._code else None

    def needs_compiling(self) -> bool:
        if self._called:
            return self._called.needs_compiling()
        return self._code is not None and not self._code.is_ready()

    def compile(self) -> None:
        if self._called:
            self._called.compile()
        if self._code and not self._entry:
            self._entry = self._code.function((self._searcher, self._run, key_for(0)))

    def assembly(self) -> str:
        return self._code.assembly((self._searcher, self._run, key_for(0))) if self._code else ""

    def stop(self) -> None:
        """From any thread: make the current run, and every later one, raise `Stopped`."""
        self._stopped = True
        self.expire()

    def expire(self) -> None:
        """From any thread: end the current run as the time limit would, with its best so far."""
        self._expired = True
        # Every run evaluates its start, so that it has a solution.
        self._run.ledger.shared[LIMIT] = 1

    def progress(self) -> tuple[int, float | None]:
        """From any thread: what the current run has counted lately, and its best U."""
        ledger = self._run.ledger
        count, points = ledger.shared[[COUNT, POINTS]].tolist()
        if not points:
            return count, None
        utility = ledger.best.trace_utility.item(points - 1)
        return count, self._reduction.utility(self._problem, utility)

    def is_refuted(self) -> bool:
        """From any thread: whether the current run has proved that no subset is feasible."""
        return bool(self._run.ledger.shared[REFUTED])

    def best_so_far(self) -> Subset:
        """From any thread: a copy of the best subset. The search may change it meanwhile."""
        best = self._space.whole(self._run.ledger.best.subset)
        return self._reduction.subset(self._problem, best)

    def run(self, seed: int) -> Outcome:
        self.compile()
        # Most runs end feasible by U alone, and then need none of the dear questions.
        asks_later = isinstance(self._run.ledger, SamplingLedger)
        outcome = self._attempt(seed, None if asks_later else self._question, *self._time_limits)
        if (
            asks_later
            and outcome.has_answer
            and not self._reduction.form.feasible(outcome.best_subset)
        ):
            outcome = self._replayed(seed, outcome)
        return outcome.lifted(self._problem, self._reduction)

    def _replayed(self, seed: int, first: Outcome) -> Outcome:
        """The same run again, now asking which subsets are feasible. It passes a false success."""
        limits = (
            limit and max(limit - first.cpu_seconds, limit * _SHARE_FOR_A_REPLAY)
            for limit in self._time_limits
        )
        again = self._attempt(seed, self._question, *limits)
        if not again.has_answer:
            return first
        if again.evaluations >= first.evaluations:
            return again
        if not self._reduction.form.feasible(again.best_subset):
            return first
        seconds = max(first.cpu_seconds, again.cpu_seconds)
        return replace(again, evaluations=first.evaluations, cpu_seconds=seconds)

    def _attempt(self, seed: int, question: Address | None, *limits: float | None) -> Outcome:
        self._expired = False
        self._run.ledger.shared[:] = self._budget, 0, 0, 0, 0 if question is None else question[0]
        if self._code and limits == (None, None):
            return self._searched(seed)
        alarm = Alarm(self._ring, self._cpu_clock(), *limits)
        with watching(alarm.look) if self._code else self._run.ledger.best.clock.following(alarm):
            return self._searched(seed)

    def _cpu_clock(self) -> Callable[[], float]:
        return thread_clock()

    def _ring(self) -> None:
        self.expire()

    def _searched(self, seed: int) -> Outcome:
        assert self._entry is not None
        if not self._stopped:
            report = self._entry(self._searcher, self._run, key_for(seed))
        raise_pending_error()
        if self._stopped:
            raise Stopped
        return self._outcome(*report)

    def _outcome(
        self,
        evaluations: int,
        best_utility: float,
        points: int,
        seconds: float,
        bound: tuple[bool, float],
        counts: bool,
        counters: tuple[int, int, int],
    ) -> Outcome:
        if evaluations == 0:
            raise InputError(
                f"{type(self._searcher).__name__}.search ended without an evaluation. "
                "Begin it with run.restart(), and go on until run.over()."
            )
        restarts, eliminations, operators_reversed = map(int, counters)
        best, form = self._run.ledger.best, self._reduction.form
        lowest = plain_value(bound[1]) if bound[0] else None
        # A function's infinite U proves that by itself, and the function is dear to ask again.
        is_asked = not (form.objective_counts_violations or type(form) is FunctionProblem)
        if self.has_no_choice and is_asked and not form.feasible(best.subset):
            lowest, counts = math.inf, False
        solved = None if self._target is None else counts and bool(best_utility <= self._target)
        proved = counts and lowest is not None and best_utility <= lowest
        return Outcome(
            best_subset=self._space.whole(best.subset),
            best_utility=plain_value(best_utility),
            evaluations=int(evaluations),
            solved=solved,
            ended_by=self._ending(solved, proved, form.is_refuted_by(lowest), evaluations),
            bound=lowest,
            restarts=max(restarts, 0),
            eliminations=eliminations,
            operators_reversed=operators_reversed,
            trace_evaluations=best.trace_evaluations[:points].copy(),
            trace_utility=best.trace_utility[:points].copy(),
            trace_seconds=np.maximum.accumulate(best.trace_seconds[:points]),
            cpu_seconds=float(seconds),
            read_data=getattr(self._searcher, "has_read_data", False),
        )

    def _ending(self, solved: bool | None, proved: bool, refuted: bool, evaluations: int) -> Ending:
        if solved or proved or refuted:
            return "optimum" if solved else "infeasible" if refuted else "proof"
        if evaluations >= self._budget:
            return "budget"
        return "time" if self._expired else "gave_up"


def _kernel_for(problem: Problem, algorithm: Algorithm, constraints: Constraints) -> Any:
    is_for_specialist = specialist_in(algorithm) and still_holds(problem, "specialist_kernel")
    if is_for_specialist and isinstance(problem, Form):
        return problem.specialist_kernel()
    return problem.kernel(algorithm.scans and not constraints.restricts)


def _as_int64(utility: float) -> int:
    return math.floor(min(max(utility, -(2**63)), 2**63 - 1))


def _has_whole_utility(problem: Problem, allowed: Subset) -> bool:
    return isinstance(problem.utility(allowed.copy()), Integral)
