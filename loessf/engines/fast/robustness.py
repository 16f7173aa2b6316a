"""Robustness weights, as lowesw gives them."""

import math

import numpy as np

from loessf.support import extension
from loessf.support.arguments import Floats


def robustness(residuals: Floats) -> tuple[Floats, float, float]:
    """Bisquare weights, and the median and the mean of the residuals' sizes."""
    weights = np.empty(len(residuals))
    median, mean = extension.fortran.robustness(len(residuals), residuals, weights)
    return weights, median, mean


def bisquare(residuals: Floats, median: float) -> Floats:
    """The weights that go with this median size."""
    weights = np.empty(len(residuals))
    extension.fortran.bisquare(len(residuals), residuals, 6 * median, weights)
    return weights


def rounding_of(fitted: Floats) -> float:
    """A bound on the fast kernels' rounding: in proportion to the spread, and a few ulps."""
    low, high = float(fitted.min()), float(fitted.max())
    return 1e-13 * (high - low) + 8 * math.ulp(max(-low, high))
