"""The files of 0/1 programs."""

from problems.formats.programs.mps_and_lp import LP, MPS
from problems.formats.programs.opb import OPB
from problems.formats.reader import Reader

READERS: tuple[Reader, ...] = (LP, MPS, OPB)
