"""Minimum hitting set: the fewest elements that meet every set."""

from problems.data.set_system import Hypergraph
from problems.set_cover import SetCover


class HittingSet(SetCover):
    """Set covering, in which each element is a column that covers the sets it is in."""

    data_type = Hypergraph
    file_formats = ("hgr", "scp")
