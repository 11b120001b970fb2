"""Whether an annealer takes a step."""

from algorithms import compiled
from algorithms.run.random_stream import RandomStream

HOPELESS = 37.0
"""A rise of this many temperatures has a chance below 10^-16, which counts as none."""


@compiled
def accepts(rise: float, temperature: float, random: RandomStream) -> bool:
    """True with probability min(1, exp(-rise / temperature))."""
    return (rise <= 0) | (rise < temperature * random.exponential())
