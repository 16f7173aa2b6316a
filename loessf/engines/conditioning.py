"""Keeping the rounding of the input out of a fit."""

import numpy as np

from loessf.support import extension
from loessf.support.arguments import Floats, Ints


def level_of(y: Floats, order: Ints | None, w: Floats) -> float:
    """What to subtract from y[order], so that rounding does not grow with its offset."""
    rows = np.empty(0, np.int32) if order is None else order
    return float(extension.fortran.find_level(len(y), y, len(rows), rows, len(w), w))


def without_near_ties(x: Floats, neighbors: int) -> Floats:
    """x, or a copy in which a column's values that differ only by rounding are equal."""
    merged = x
    for j, column in enumerate(x.T):
        if extension.fortran.find_near_ties(len(x), column, neighbors):
            values = np.sort(column)
            if extension.fortran.merge_sorted_ties(len(x), values, neighbors):
                merged = np.array(merged, order="F")
                merged[np.argsort(column), j] = values
    return merged


def trimmed_deviation(column: Floats, unit: float) -> float:
    """What a predictor is divided by. Squares are taken in this unit, so that none overflows."""
    return float(extension.fortran.find_scale(len(column), np.sort(column), unit))
