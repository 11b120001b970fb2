"""The files of facility location."""

from problems.formats.reader import Reader

READERS: tuple[Reader, ...] = ()
