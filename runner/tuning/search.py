"""The search for one algorithm's best setting: propose some, race them, and learn from it."""

from problems.errors import InputError
from runner.console import say
from runner.text import counted
from runner.tuning.proposing import Proposer
from runner.tuning.racing import Candidate, Race
from runner.tuning.settings import Tuning
from runner.tuning.training import Training
from runner.tuning.tunable import Setting, Tunable

_AT_ONCE = 8
"""Not the number of workers, which must not change the result."""


def best_setting(tuning: Tuning, tunable: Tunable, training: Training) -> Setting:
    name, split = tunable.default.name, tuning.split
    cells = tuning.cells_on(split.training, name)
    race = Race(training, cells, split.training_seeds, tunable.cost, Candidate({}, tunable.default))
    proposer = Proposer(tunable.spaces, tunable.defaults, tuning.seed)
    tried = failed = 0
    refusals: list[str] = []
    rating = 0.0
    while settings := _proposals(proposer, min(_AT_ONCE, tuning.trials - tried)):
        challengers = []
        for setting in settings:
            try:
                challengers.append(Candidate(setting, tunable.build(setting)))
            except InputError as error:
                refusals.append(str(error))
                proposer.rate(setting, rating - 1)
        holder = race.champion
        race.challenge(challengers)
        # Rounds differ in their blocks and caps, so ratings are chained through the champions.
        rating += race.lead(race.champion, holder)
        for each in challengers:
            proposer.rate(each.setting, rating + min(0, race.lead(each, race.champion)))
        tried += len(settings)
        failed += sum(not each.samples for each in challengers)
        best = tunable.describe(race.champion.setting) + " (the default)" * (not rating)
        say(f"{name}: {tried:,} of {tuning.trials:,} settings tried, and the best is {best}")

    if refusals and len(refusals) == tried:
        raise InputError(f"Every setting was refused. Change the spaces. {refusals[0]}")
    if refusals:
        say(f"{name} refused {counted(len(refusals), 'setting')}, as in {refusals[0]}")
    if failed:
        say(f"{name}: {counted(failed, 'setting')} lost by a failed run. See {training.errors}.")
    if tried < tuning.trials:
        say(f"{name}: its spaces seem to hold no other setting.")
    runs, seconds = race.effort
    say(f"{name}: the tuning took {counted(runs, 'run')}, of {seconds:.3g} CPU seconds in all.")
    return race.champion.setting


def _proposals(proposer: Proposer, count: int) -> list[Setting]:
    settings: list[Setting] = []
    while len(settings) < count and (setting := proposer.propose()):
        settings.append(setting)
    return settings
