"""What a file format declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from problems.formats.text.source import Source
from problems.instance import Instance


class Match(Enum):
    """What the start of a file says about one format."""

    NO = auto()
    POSSIBLE = auto()
    """Only reading all of it can tell, as for a file of bare numbers."""
    CERTAIN = auto()
    """It bears the format's signature, such as `p cnf`."""


@dataclass(frozen=True)
class Reader:
    """A file format: how to recognise its files, and how to read them."""

    name: str
    """The value of `format=` that forces this reader."""
    data_type: type
    extensions: tuple[str, ...]
    """In lower case, with the dot. Leave out those that say nothing, such as `.txt`."""
    recognise: Callable[[Source], Match]
    """A quick look, which must bear any bytes at all."""
    read: Callable[[Source], list[Instance]]
    """Raises `source.error(...)` unless the whole file is consistent."""
    self_checking: bool = True
    """False for a format without counts, which damaged files of other formats can pass for."""
    lookalike: bool = False
    """Its files can pass for graphs, so only a problem that wants its data, or its extension,
    brings it up."""
    last_resort: bool = False
    """Too much passes for it, so without its extension it counts only where no other reads."""
    has_names: bool = False
    """It is given UTF-8, from whichever encoding the file has."""
    options: tuple[str, ...] = ()
    """Those of `ReadOptions` that it heeds, besides the encoding."""

    def serves(self, data_type: type | None) -> bool:
        """Whether it reads this type of data. A subclass is another view of the same files."""
        return data_type is None or issubclass(data_type, self.data_type)
