"""Instance files. A format is a `Reader`, and `readers` lists the built-in ones."""

from problems.formats.detection import read_instances, readers
from problems.formats.reader import Match, Reader
from problems.formats.text.source import Source

__all__ = ["Match", "Reader", "Source", "read_instances", "readers"]
