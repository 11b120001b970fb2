"""A search whose budget counts calls of the utility."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from itertools import count, islice

from algorithms.function import FunctionAlgorithm
from algorithms.run.engine import Engine
from problems.errors import InputError
from problems.forms.ruled import is_plain_function
from problems.function import UtilityError
from runner.console import say
from runner.interruption import Interruption
from runner.plan import UNLIMITED, Cell
from runner.solving.result import Incumbent, SearchResult, solution_of
from runner.solving.slow.metered import Limits, Metered, Over, Stalled
from runner.solving.slow.noise import INCUMBENTS_PER_ANSWER, race
from runner.solving.solution import Ending
from runner.solving.tasks import Task
from runner.text import counted

# With no limit given, a slow utility gets this many calls, however long they take.
_CALLS_PER_ELEMENT, _MOST_DEFAULT_CALLS = 20, 2000
_SHARE_FOR_REPEATS, _MOST_REPEATS = 0.2, 10_000
# A search that stalls after seeing this share of all subsets is shown the rest.
_SHARE_TO_FINISH = 1 / 8
_BATCH = 256
_MOST_FRUITLESS = 3
_SEED_STRIDE = 1_000_003


def search_slowly(task: Task, interrupted: Interruption) -> SearchResult:
    options = task.options
    if options.noisy and not is_plain_function(task.cell.instance.problem):
        raise InputError("noisy is for a utility that is a Python function. Leave it out.")
    most_incumbents = options.answers * (INCUMBENTS_PER_ANSWER if options.noisy else 1)
    metered = Metered(task, _limits(task), most_incumbents, interrupted)
    with closing(metered.caller):
        if options.progress and (journal := metered.caller.journal) and journal.paid:
            say(f"Resuming: {journal.path} holds {counted(len(journal.paid), 'call')}.")
        ending: Ending = "gave_up"
        incumbents = None
        try:
            try:
                _search(task.cell, metered)
            except Over as over:
                ending = over.ending
            if options.noisy and metered.incumbents:
                with suppress(Over):
                    incumbents = _repeated(task, metered)
        except UtilityError as error:
            if not interrupted.happened or not metered.incumbents:  # Ctrl-C can end a new worker.
                _add_best(error, task, metered)
                raise
        ending = "interrupted" if interrupted.happened else ending
        return _result(task, metered, ending, incumbents)


def _limits(task: Task) -> Limits:
    instance, rules, options = task.cell.instance, task.cell.rules, task.options
    calls, seconds = rules.budget, rules.time_limit or math.inf
    least = min(_CALLS_PER_ELEMENT * instance.problem.n, _MOST_DEFAULT_CALLS)
    target = -math.inf
    if options.noisy:
        if calls < 4 * options.answers:
            raise InputError(f"A noisy search needs a budget of at least {4 * options.answers}.")
        repeats = min(max(int(calls * _SHARE_FOR_REPEATS), 2 * options.answers), _MOST_REPEATS)
        calls, seconds = calls - repeats, seconds * (1 - _SHARE_FOR_REPEATS)
    elif task.cell.judge.target is not None and options.answers == 1:
        target = task.cell.judge.target
    return Limits(calls, seconds, 0 if task.has_limits else least, target)


def _search(cell: Cell, metered: Metered) -> None:
    """Search until `Over`, or until it gives up. One that goes round in circles starts again."""
    algorithm = cell.algorithm.built
    # A function may plan by `run.budget`. Others would lose their state when repeats used it up.
    plans = isinstance(algorithm, FunctionAlgorithm) and cell.rules.budget < UNLIMITED
    fruitless = 0
    for seed in count(cell.seeds.start, _SEED_STRIDE):
        before = metered.calls
        budget = metered.limits.calls - before if plans else UNLIMITED
        engine = Engine(
            metered.with_rules(),
            algorithm,
            cell.rules.protocol,
            budget,
            constraints=cell.constraints,
        )
        with suppress(Stalled):
            if engine.run(seed).ended_by == "gave_up":
                return
        if metered.calls >= _SHARE_TO_FINISH * metered.allowed:
            unseen = metered.unseen()
            while batch := list(islice(unseen, _BATCH)):
                metered.prefetch(iter(batch))
                for subset in batch:
                    with suppress(Stalled):
                        metered.utility(subset)
        fruitless = fruitless + 1 if metered.calls == before else 0
        # Under rules, a round may end before it has found its way to any subset that keeps them.
        has_time = cell.rules.is_timed and not metered.calls
        if fruitless > (_MOST_FRUITLESS if metered.nearest else 0) and not has_time:
            return


def _repeated(task: Task, metered: Metered) -> list[Incumbent]:
    rules, spent, seconds = task.cell.rules, metered.calls, metered.reporter.seconds
    in_time = spent * ((rules.time_limit or math.inf) - seconds) / seconds
    affordable = max(in_time, spent * _SHARE_FOR_REPEATS / (1 - _SHARE_FOR_REPEATS))
    calls = max(2 * task.options.answers, min(rules.budget - spent, affordable, _MOST_REPEATS))
    metered.limits = metered.limits._replace(seconds=math.inf)
    return race(metered, task.options.answers, int(calls))


def _result(
    task: Task, metered: Metered, ending: Ending, repeated: Sequence[Incumbent] | None = None
) -> SearchResult:
    incumbents = repeated or metered.incumbents[: task.options.answers] or metered.nearest
    notes = list(_notes(task, metered, ending))
    if task.options.noisy and metered.incumbents and not repeated:
        notes.append("The leaders were not evaluated again, so these values are likely too good.")
    is_exact = ending == "exhausted" and not (task.options.noisy or metered.caller.failures)
    bound = metered.least_utility() if is_exact or not metered.allowed else None
    seconds, failures = metered.reporter.seconds, metered.caller.failures
    return SearchResult(
        task.cell, incumbents, ending, metered.calls, seconds, bound, notes, failures
    )


def _notes(task: Task, metered: Metered, ending: Ending) -> Iterator[str]:
    caller, calls = metered.caller, counted(metered.calls, "call")
    if caller.failures:
        yield (
            f"{caller.failures:,} of {calls} failed, and counted as worst. "
            f"The first: {caller.first_failure}"
        )
    if len(metered.values) == 1 and metered.calls > 1:
        yield (
            f"All {calls} gave the same value, so the search had nothing to go by. Give a start, "
            "state limits as size, include or exclude, or let near misses score better."
        )
    if ending == "time" and metered.calls == metered.limits.least_calls > 0:
        yield f"With no budget or time given, the search stopped after {calls}. More may do better."


def _add_best(error: UtilityError, task: Task, metered: Metered) -> None:
    if metered.incumbents:
        error.best = best = solution_of(_result(task, metered, "error"))
        error.args = (
            f"{error} The best of the {counted(best.evaluations, 'call')} before it, with "
            f"{best.objective_name} = {best.objective}, is the error's `best`. To go on after "
            "such a failure, set on_error to 'worst'.",
        )
