"""Exact rescaling of numbers whose powers would overflow or vanish."""

import math

import numpy as np

from loessf.core.arguments import Floats


def safe_unit(magnitude: float, limit: float) -> float:
    """1 if the magnitude is 0 or within 1/limit..limit; otherwise a power of two close to it."""
    if magnitude == 0 or 1 / limit <= magnitude <= limit:
        return 1.0
    return math.ldexp(1.0, max(-1000, math.frexp(magnitude)[1] - 1))


def standardise(y: Floats) -> tuple[float, float]:
    """Replace y with (y - level) / unit, and return those two.

    The level is a typical value, so that the rounding of sums does not grow with y's offset.
    """
    sample = np.sort(y[:: 1 + len(y) // 64])
    level = float(sample[len(sample) // 2])
    y -= level
    unit = safe_unit(max(-y.min(), y.max()), 1e50)
    if unit != 1:
        y /= unit
    return level, unit
