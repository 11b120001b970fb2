"""The 97.5% quantiles that 95% intervals need."""

from statistics import NormalDist

Z_975 = NormalDist().inv_cdf(0.975)


def t_975(degrees: int) -> float:
    """Student's t by the Cornish-Fisher series: within 0.3% from 4 degrees of freedom on."""
    z = Z_975
    return (
        z
        + (z**3 + z) / (4 * degrees)
        + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * degrees**2)
        + (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / (384 * degrees**3)
    )
