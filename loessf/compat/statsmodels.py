"""statsmodels' lowess: its arguments and its numbers, from loessf's kernel."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from loessf.compat.arrays import bare_numbers
from loessf.doubts.words import warn_of
from loessf.model.data import Data
from loessf.model.lowess.driver import LowessOptions, Scatterplot
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

__all__ = ["lowess"]


def lowess(
    endog: ArrayLike,
    exog: ArrayLike,
    frac: float = 2.0 / 3.0,
    it: int = 3,
    delta: float = 0.0,
    xvals: ArrayLike | None = None,
    is_sorted: bool = False,
    missing: Literal["drop", "raise", "none"] = "drop",
    return_sorted: bool = True,
) -> Floats:
    """Smooth `endog` (y) against `exog` (x) by robust local lines.

    Parameters
    ----------
    frac : float
        The fraction of the points in a neighbourhood, from 0 to 1.
    it : int
        The number of robust passes after the plain fit.
    delta : float
        Fits are this far apart, with straight lines between.
    xvals : array_like, optional
        Where to give the values, in place of at `exog`.
    is_sorted : bool
        Has no effect: sorted input is noticed, and unsorted input is always sorted.
    missing : {"drop", "raise", "none"}
        For pairs with NaN or infinity. With "none" they make every value NaN.
    return_sorted : bool
        Without `xvals`: give rising x and the values as two columns, or else the values alone, in
        the input's order.

    Examples
    --------
    >>> lowess([6, 2, 4, 8, 10], [3, 1, 2, 4, 5], frac=1, xvals=[2.5]).round(9).tolist()
    [5.0]
    """
    points, terms = bare_numbers("exog", exog)
    y, x = _flat("endog", bare_numbers("endog", endog)[0]), _flat("exog", points)
    z = None
    if xvals is not None:
        z = _flat("xvals", np.atleast_1d(bare_numbers("xvals", xvals, terms)[0]))
    if len(x) != len(y):
        raise LoessError(f"exog and endog must have the same length, not {len(x)} and {len(y)}")
    if arguments.real("frac", frac, zero=True) > 1:
        raise LoessError(f"frac must be between 0 and 1, not {frac}")
    arguments.choice("missing", missing, ("drop", "raise", "none"))
    fits = arguments.integer("it", it, 0, arguments.INT_MAX - 1) + 1
    endless = isinstance(delta, float) and delta == np.inf
    step = np.inf if endless else arguments.real("delta", delta, zero=True)
    options = LowessOptions(float(frac), fits, step, None, True)
    if z is not None and options.delta:
        raise LoessError("xvals cannot go with a delta other than 0")

    valid = np.isfinite(x) & np.isfinite(y)
    whole = bool(valid.all())
    if missing == "raise" and not (whole and (z is None or np.isfinite(z).all())):
        raise LoessError("the data has NaN or infinity, and missing='raise'")
    if missing == "none" and not whole:
        table = np.column_stack([np.sort(x), np.full(len(x), np.nan)])
        return np.full(len(z), np.nan) if z is not None else table if return_sorted else table[:, 1]
    plot = None
    if valid.any():
        data = Data.read(x, y) if whole else Data.read(x[valid], y[valid])
        plot = Scatterplot(data, options).smooth()

    if z is not None:
        if plot is None:
            return np.full(len(z), np.nan)
        return plot.predict(np.where(np.isinf(z), np.nan, z), extrapolate=True)
    values = np.full(len(x), np.nan)
    if plot is None:
        return np.empty((0, 2)) if return_sorted else values
    warn_of(plot.doubts, "statsmodels")
    if return_sorted:
        return np.column_stack([plot.x, plot.fitted])
    values[plot.order if whole else np.flatnonzero(valid)[plot.order]] = plot.fitted
    return values


def _flat(name: str, array: Floats) -> Floats:
    if array.ndim != 1:
        raise LoessError(f"{name} must have one dimension, not shape {array.shape}")
    return array
