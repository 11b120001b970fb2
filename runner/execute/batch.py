"""What goes to a worker, and what comes back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # The Ray gateway passes these on, and starts sooner without their libraries.
    import pyarrow as pa

    from runner.store.failures import Failure
    from runner.store.seeds import Seeds

NODE_DIED = "its node died"
"""The one cause of a failure that is no fault of the run."""


@dataclass(frozen=True, eq=False)
class Slice:
    """Some seeds of one cell."""

    cell_id: str
    seeds: Seeds


@dataclass(frozen=True, eq=False)
class Batch:
    """The runs that one worker is given at a time."""

    slices: tuple[Slice, ...]
    seconds: float
    """After this long the worker starts no further run, and hands the rest back."""
    max_failures: int
    """It does the same after this many failed runs."""


@dataclass(frozen=True)
class Effort:
    """How far a worker got with one slice: its first `runs` seeds succeeded or failed."""

    runs: int
    seconds: float
    setup_seconds: float
    evaluations: int


@dataclass(frozen=True, eq=False)
class Done:
    """A worker's reply to a batch: the rows and the failures of the runs that it made."""

    efforts: list[Effort] = field(default_factory=list)
    """One for each of the batch's first slices. The others were not begun."""
    rows: pa.Table | None = None
    failures: list[Failure] = field(default_factory=list)
    refusal: str | None = None
    """A mistake of the user's that no retry can mend, such as a plug-in that does not compile."""


@dataclass(frozen=True)
class Lost:
    """The batch's process or node died, perhaps because of one of its runs."""

    cause: str
    details: str = ""
    memory_share: float | None = None
    """If it was killed for want of memory: how much of the memory in use was its own."""
