"""Which settings to try next. This file alone imports Optuna."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from problems.errors import InputError
from runner.config.spaces import Choice, Space, Spaces
from runner.tuning.tunable import Setting

try:
    # In a notebook, its progress bar would warn of missing widgets, though it is never shown.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "IProgress not found")
        import optuna
except ModuleNotFoundError as error:
    raise InputError("Tuning needs the package optuna: pip install optuna") from error

_AT_RANDOM = 16
"""The first settings are drawn without a model."""
_MODELLED_DRAWS = 3
_DRAWS = 200
"""So many repeats in a row mean that the space has nothing new."""


class Proposer:
    """Proposes settings. It keeps no file: the same seed and ratings give the same ones again."""

    def __init__(self, spaces: Spaces, defaults: Setting, seed: int) -> None:
        self._spaces = {".".join(place): (place, space) for place, space in spaces.items()}
        self._distributions = {name: _distribution(s) for name, (_, s) in self._spaces.items()}
        self._model = optuna.samplers.TPESampler(n_startup_trials=_AT_RANDOM, seed=seed)
        self._chance = optuna.samplers.RandomSampler((seed + 1) % 2**32)
        with _quiet():
            self._study = optuna.create_study(direction="maximize", sampler=self._model)
        self._seen = {repr(defaults)}
        self._open: dict[str, optuna.Trial] = {}
        self._add_defaults(defaults)

    def propose(self) -> Setting | None:
        """A setting that was not proposed before."""
        for draw in range(_DRAWS):
            self._study.sampler = self._model if draw < _MODELLED_DRAWS else self._chance
            trial = self._study.ask(self._distributions)
            spaces = self._spaces.items()
            setting = {place: _value(space, trial.params[name]) for name, (place, space) in spaces}
            if repr(setting) not in self._seen:
                self._seen.add(repr(setting))
                self._open[repr(setting)] = trial
                return setting
            with _quiet():
                self._study.tell(trial, state=optuna.trial.TrialState.FAIL)
        return None

    def rate(self, setting: Setting, rating: float) -> None:
        """Tell it how good a setting was. More is better, and the default setting has 0."""
        with _quiet():
            self._study.tell(self._open.pop(repr(setting)), rating)

    def _add_defaults(self, defaults: Setting) -> None:
        with suppress(ValueError, TypeError):  # They may lie outside the spaces.
            params = {
                name: space.options.index(defaults[place])
                if isinstance(space, Choice)
                else defaults[place]
                for name, (place, space) in self._spaces.items()
            }
            self._study.add_trial(
                optuna.create_trial(params=params, distributions=self._distributions, value=0)
            )


def _distribution(space: Space) -> optuna.distributions.BaseDistribution:
    """The space for Optuna. A choice is drawn by position, as it takes no lists as options."""
    kinds = optuna.distributions
    if isinstance(space, Choice):
        if space.is_ordered:
            return kinds.IntDistribution(0, len(space.options) - 1)
        return kinds.CategoricalDistribution(range(len(space.options)))
    if space.is_whole:
        return kinds.IntDistribution(int(space.low), int(space.high), log=space.is_log)
    return kinds.FloatDistribution(space.low, space.high, log=space.is_log)


def _value(space: Space, drawn: Any) -> Any:
    if isinstance(space, Choice):
        return space.options[drawn]
    if space.is_whole:
        return drawn
    # People will read and type the result, and no race can tell a thousandth of the interval.
    scale = min(space.high - space.low, drawn if space.is_log else math.inf)
    return min(max(round(drawn, 3 - math.floor(math.log10(scale))), space.low), space.high)


@contextmanager
def _quiet() -> Iterator[None]:
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(verbosity)
