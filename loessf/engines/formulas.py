"""What every engine computes as netlib does, to the bit."""

import numpy as np

from loessf.support import extension
from loessf.support.arguments import Floats

_EMPTY = np.empty(0)


def or_empty(w: Floats | None) -> Floats:
    """Weights as the kernels take them: none at all are all 1."""
    return _EMPTY if w is None else w


def sum_of_squares(y: Floats, fitted: Floats, w: Floats | None) -> float:
    w = or_empty(w)
    return float(extension.fortran.residual_squares(len(y), y, fitted, len(w), w))
