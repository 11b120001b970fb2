"""Statistics over stored runs. docs/statistics.md describes the methods and the columns."""

from runner.analysis.api import against_paper, compare, rank, rank_tests, speedups, summarise, wins

__all__ = ["against_paper", "compare", "rank", "rank_tests", "speedups", "summarise", "wins"]
