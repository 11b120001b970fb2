"""What the driver and the gateway tell each other. The gateway never opens the bytes."""

from dataclasses import dataclass, field

from runner.execute.batch import Lost


@dataclass(frozen=True)
class WorkerSetup:
    environment: dict[str, str] = field(default_factory=dict)
    working_folder: str = "."
    sources: dict[str, bytes] = field(default_factory=dict)
    """By path, the digest that each plug-in had when the sweep began."""


@dataclass(frozen=True)
class Start:
    """The driver's first message: start an embedded Ray, or join the cluster at `address`."""

    address: str | None
    cpus: int
    scratch: str
    """A private folder, which whoever ends last removes."""
    modules: list[str]
    """Packages and files to ship to a cluster's workers."""
    worker_setup: WorkerSetup


@dataclass(frozen=True)
class Share:
    """The pickled cells of one instance, for the object store."""

    instance: int
    cells: bytes


@dataclass(frozen=True)
class Forget:
    """Free all that was shared."""


@dataclass(frozen=True)
class Submit:
    ticket: int
    batch: bytes
    instances: list[int]


@dataclass(frozen=True)
class Recall:
    """Cancel every batch, which then comes back with the runs that it has finished."""


@dataclass(frozen=True)
class Cpus:
    """How many CPUs Ray has now. The gateway repeats it every second."""

    count: int


@dataclass(frozen=True)
class Returned:
    ticket: int
    reply: bytes | Lost


@dataclass(frozen=True)
class Refused:
    """The cluster cannot be used, for a reason that the user can mend."""

    message: str
