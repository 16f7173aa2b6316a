"""The routines that need no workspace: degrees of freedom and robustness."""

import numpy as np
from numpy.typing import ArrayLike

from loessf.core.errors import no_overflow
from loessf.core.layout import MAX_PREDICTORS
from loessf.support import arguments, extension
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn
from loessf.support.memory import require_memory


def lowesa(trl: float, n: int, d: int, tau: int, nsing: int = 0) -> tuple[float, float]:
    """Approximate delta1 and delta2 (see `lowesc`) from the trace of the hat matrix.

    Parameters
    ----------
    trl : float
        The trace.
    n, d : int
        Numbers of observations and of predictors.
    tau : int
        Number of terms in the local polynomial.
    nsing : int
        Number of singular local fits; with any, a trace below tau is no cause for a warning.
    """
    trl = arguments.real("trl", trl)
    d = arguments.integer("d", d, 1, MAX_PREDICTORS, 101)
    tau = arguments.integer("tau", tau, 1)
    n = arguments.integer(f"with tau = {tau}, n", n, tau + 1)
    nsing = arguments.integer("nsing", nsing, 0)
    deltas = extension.fortran.lowesa(trl, n, d, tau, nsing)
    no_overflow(np.array(deltas))
    if extension.fortran.ehg141(trl, n, 1, tau, d, nsing)[-1]:
        warn(f"trl = {trl:.6g} is outside tau..n = {tau}..{n}, where the approximation holds")
    return deltas[0], deltas[1]


def lowesc(L: ArrayLike) -> tuple[float, float, float]:
    """tr L, delta1 = tr (I-L)(I-L)' and delta2 = tr [(I-L)(I-L)']^2 of a square hat matrix.

    Examples
    --------
    >>> lowesc(np.full((2, 2), 0.5))
    (1.0, 1.0, 1.0)
    """
    hat = arguments.numbers("L", L)
    if hat.ndim != 2 or hat.shape[0] != hat.shape[1] or not hat.size:
        raise LoessError(f"L must have shape (n, n) and not {hat.shape}")
    n = len(hat)
    require_memory(24 * n * n, f"lowesc with n = {n}", "use lowesa")
    hat = arguments.finite("L", np.array(hat, order="F"))
    trl, delta1, delta2 = extension.fortran.lowesc(n, hat, np.empty_like(hat))
    no_overflow(np.array([trl, delta1, delta2]))
    return trl, delta1, delta2


def lowesw(res: ArrayLike) -> Floats:
    """Bisquare robustness weights from residuals; 0 beyond six times their median size.

    Examples
    --------
    >>> lowesw([0, 1, -1, 1, 50]).round(3).tolist()
    [1.0, 0.945, 0.945, 0.945, 0.0]
    """
    res = arguments.vector("res", res)
    if np.abs(res).max() > 1e300:
        res = res / 8  # exact, and keeps six times the median finite
    rw = np.empty(res.size)
    extension.fortran.lowesw(res, res.size, rw, np.empty(res.size, np.int32))
    return rw


def lowesp(y: ArrayLike, yhat: ArrayLike, pwgts: ArrayLike, rwgts: ArrayLike) -> Floats:
    """Pseudovalues: a response whose least-squares fit mimics a robust fit.

    Parameters
    ----------
    y, yhat : array_like, shape (n,)
        The response and its robust fit.
    pwgts, rwgts : array_like, shape (n,)
        Prior weights and robustness weights.
    """
    y = arguments.vector("y", y)
    n = y.size
    yhat = arguments.vector("yhat", yhat, n)
    pwgts, rwgts = arguments.weights("pwgts", pwgts, n), arguments.weights("rwgts", rwgts, n)
    ytilde = np.empty(n)
    extension.fortran.lowesp(n, y, yhat, pwgts, rwgts, np.empty(n, np.int32), ytilde)
    if not np.isfinite(ytilde).all():
        raise LoessError(
            "the pseudovalues are undefined: the median of the weighted residuals y - yhat is "
            "zero or too extreme to square, or every one of rwgts is zero"
        )
    return ytilde
