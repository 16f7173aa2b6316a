"""What every engine computes as netlib does, to the bit."""

from loessf.support import extension
from loessf.support.arguments import Floats


def sum_of_squares(y: Floats, fitted: Floats, w: Floats | None) -> float:
    w = y[:0] if w is None else w
    return float(extension.fortran.residual_squares(len(y), y, fitted, len(w), w))


def deviation(values: Floats, unit: float) -> float:
    """The standard deviation. Squares are taken in this unit, so that none overflows."""
    return float(extension.fortran.deviation(len(values), values, unit))


def approximate_trace(tau: int, d: int, span: float) -> float:
    return float(extension.fortran.ehg196(tau, d, span))


def approximate_deltas(trace: float, n: int, d: int, tau: int) -> tuple[float, float]:
    delta1, delta2 = extension.fortran.lowesa(trace, n, d, tau, 0)
    return delta1, delta2
