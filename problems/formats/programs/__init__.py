"""The files of 0/1 programs."""

from problems.formats.reader import Reader

READERS: tuple[Reader, ...] = ()
