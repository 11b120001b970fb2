"""Plan, execute, store and analyse sweeps."""

from typing import TYPE_CHECKING

from problems._imports import front_door

if TYPE_CHECKING:
    from problems.errors import InputError
    from runner.solving import solve
    from runner.store.reading import load

HOMES = {"InputError": "problems.errors", "load": "runner.store.reading", "solve": "runner.solving"}
__all__ = list(HOMES)
__getattr__, __dir__ = front_door(__name__, HOMES)
