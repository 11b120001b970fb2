"""Instance files. Each module here that defines a `READER` is a format."""

from problems.formats.detection import read_instances, readers
from problems.formats.reader import Match, Reader
from problems.formats.text.source import Source

__all__ = ["Match", "Reader", "Source", "read_instances", "readers"]
