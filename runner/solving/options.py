"""How a search is carried out, as against what it looks for."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike

from problems.errors import InputError
from runner.config import values
from runner.solving.solution import Progress

_MOST_ANSWERS = _MOST_WORKERS = 10_000
_CHOICES = {"executor": ("local", "ray"), "on_error": ("stop", "worst")}


@dataclass(frozen=True)
class SolveOptions:
    answers: int = 1
    workers: int = 1
    executor: str = "local"
    address: str | None = None
    output: str | PathLike[str] | None = None
    noisy: bool = False
    on_error: str = "stop"
    progress: bool | Callable[[Progress], object] = True

    def __post_init__(self) -> None:
        for key, most in (("answers", _MOST_ANSWERS), ("workers", _MOST_WORKERS)):
            object.__setattr__(self, key, values.count(key, getattr(self, key), most=most))
        for key, choices in _CHOICES.items():
            if (value := getattr(self, key)) not in choices:
                raise InputError.unknown(key, str(value), choices)
        values.flag("noisy", self.noisy)
        if self.address is not None and self.executor != "ray":
            raise InputError("address names a Ray cluster, so it needs the executor ray.")
        if not isinstance(self.output, str | PathLike | None):
            raise values.refusal("output", self.output, "the path of a file")

    @property
    def for_slow_utilities(self) -> list[str]:
        """The options in use that mean nothing to a compiled problem."""
        keys = ("executor", "output", "noisy", "on_error")
        return [key for key in keys if getattr(self, key) != getattr(SolveOptions, key)]
