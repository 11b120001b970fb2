"""Which subsets a search may look at: by size, and by elements that are forced in or out."""

from problems.constraints.constraints import Constraints

__all__ = ["Constraints"]
