"""Whether an annealer takes a step."""

import math

from algorithms.random_stream import RandomStream
from problems.kernels.compiled import compiled

HOPELESS = 37.0
"""exp(-37) is below the smallest uniform number, so a rise of 37 temperatures is never taken."""


@compiled
def accepts(rise: float, temperature: float, random: RandomStream) -> bool:
    """True with probability min(1, exp(-rise / temperature))."""
    if rise <= 0:
        return True
    if rise >= HOPELESS * temperature:
        return False
    x = rise / temperature
    chance = random.uniform()
    # Two cheap bounds on exp(-x) settle nearly every case.
    if chance * (1 + x * (1 + x * (1 / 2 + x * (1 / 6)))) >= 1:
        return False
    return chance <= 1 - x or chance < math.exp(-x)
