"""The reading options, for those who hand them to a reader. Python data takes them too."""

from problems.data.read_options import NO_OPTIONS, READ_OPTIONS, ReadOptions

__all__ = ["NO_OPTIONS", "READ_OPTIONS", "ReadOptions"]
