"""One named piece of input, as a reader or a generator delivers it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Instance:
    name: str
    data: Any
    """What the problem is built from, such as a `Graph`. It alone decides the content hash."""
    optimum: float | None = None
    """The best objective, in the user's terms, where it is known."""
    labels: Sequence[int | str] | None = None
    """The elements as the source names them. None stands for 1 to n."""
    format: str = ""
    """How the source was understood."""
    notes: tuple[str, ...] = ()
    """What the user should hear once, such as that weights were ignored."""
    optimum_needs: Mapping[str, Any] = field(default_factory=dict)
    """The problem's parameters under which `optimum` holds, where they are not the defaults."""
    layout: str = ""
    """Which part of the source was taken for what, where the format leaves that open."""
    parameters: Mapping[str, Any] = field(default_factory=dict)
    """The problem's parameters that the source states. The user's own beat them."""
    constraints: Mapping[str, Any] = field(default_factory=dict)
    """The `size`, `max_size` or `Rules` that the source states, under which `optimum` holds."""

    @property
    def understood(self) -> str:
        """One line by which a user can tell that the source was read as it was meant."""
        what = f"data of the type {type(self.data).__name__}"
        if hasattr(type(self.data), "in_words"):
            what = self.data.in_words()
        how = "; ".join(filter(None, (self.format, self.layout)))
        return f"Read {self.name} as {what}" + (f" ({how})." if how else ".")
