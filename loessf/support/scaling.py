"""Keeping numbers where arithmetic on them is accurate."""

import math

import numpy as np

from loessf.support.arguments import Floats


def safe_unit(magnitude: float, limit: float) -> float:
    """1 if the magnitude is 0 or within 1/limit..limit; otherwise a power of two close to it.

    Dividing by it is exact, and keeps high powers from overflowing or vanishing.
    """
    if magnitude == 0 or 1 / limit <= magnitude <= limit:
        return 1.0
    return math.ldexp(1.0, max(-1000, math.frexp(magnitude)[1] - 1))


def typical_value(y: Floats) -> float:
    """One to subtract from y, so that the rounding of sums does not grow with y's offset."""
    sample = np.sort(y[:: 1 + len(y) // 64])
    return float(sample[len(sample) // 2])
