"""Keeping numbers where arithmetic on them is accurate."""

import math


def safe_unit(magnitude: float, limit: float) -> float:
    """1 if the magnitude is 0 or within 1/limit..limit; otherwise a power of two close to it.

    Dividing by it is exact, and keeps high powers from overflowing or vanishing.
    """
    if magnitude == 0 or 1 / limit <= magnitude <= limit:
        return 1.0
    return math.ldexp(1.0, max(-1000, math.frexp(magnitude)[1] - 1))
