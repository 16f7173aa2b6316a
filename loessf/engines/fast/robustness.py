"""Robustness weights, as lowesw gives them."""

import numpy as np

from loessf.core import extension
from loessf.core.arguments import Floats


def robustness(residuals: Floats) -> tuple[Floats, float, float]:
    """Bisquare weights, and the median and the mean of the residuals' sizes."""
    weights = np.empty(len(residuals))
    median, mean = extension.fortran.robustness(len(residuals), residuals, weights)
    return weights, median, mean
