"""What every algorithm provides."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

PROTOCOLS = ("fair", "published")


class Algorithm(ABC):
    """The parameters of a search, as a frozen dataclass that validates itself."""

    revision: ClassVar[int] = 1
    """Goes up whenever a run's result changes, so that old rows are not taken for new ones."""
    starts_at_random: ClassVar[bool] = True
    """Whether it begins with `run.restart()`, where all others do. `check` holds it to that."""
    may_give_up: ClassVar[bool] = False
    """Whether `check` lets it end before the run is over."""

    @property
    def scans(self) -> bool:
        """Whether each step looks at all n neighbours. A problem picks its kernel by this."""
        return False

    @abstractmethod
    def searcher(self, n: int) -> Any:
        """A `@compiled` tuple whose `search(run)` goes on until `run.over()`.

        It serves one run after another, so `search` starts by resetting any arrays it holds.
        """


class Descent(Algorithm):
    """A local search that ends by itself. Alone it restarts at random; COMPSET can wrap it."""

    @abstractmethod
    def descent(self, n: int) -> Any:
        """A `@compiled` tuple whose `descend(run)` goes on from the run's current state."""

    def searcher(self, n: int) -> Any:
        from algorithms.operators.restarts import Restarts

        return Restarts(self.descent(n))
