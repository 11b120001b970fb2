"""The layers of Marsaglia and Tsang's ziggurat, for exponential numbers without a logarithm."""

import math

import numpy as np

LAYER_BITS = 8
TAIL_START = 7.69711747013105
"""The one value at which 256 layers of equal area close at the top of the curve."""


def _widths() -> list[float]:
    area = (TAIL_START + 1) * math.exp(-TAIL_START)
    # The base layer is widened by the area of the tail.
    widths = [TAIL_START + 1, TAIL_START]
    while len(widths) < 1 << LAYER_BITS:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return [*widths, 0.0]


WIDTHS = np.array(_widths())
HEIGHTS = np.array([math.exp(-width) for width in WIDTHS])
