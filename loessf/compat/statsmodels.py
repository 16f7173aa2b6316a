"""statsmodels' lowess, STL and MSTL: their arguments and their numbers, from loessf's kernels."""

from contextlib import suppress
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from loessf.compat.arrays import bare_numbers
from loessf.compat.decompositions import MSTL, STL, DecomposeResult
from loessf.compat.differences import Differences
from loessf.doubts import names
from loessf.doubts.rules import fits_most_rows_exactly
from loessf.model.data import Data
from loessf.model.lowess.driver import LowessOptions, Scatterplot
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

__all__ = ["MSTL", "STL", "DecomposeResult", "lowess"]

_FLATTENED = 2e-5  # the width of a neighbourhood whose variance can be under the floor of 1e-12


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
        Leave tied rows in their order. Unsorted input is sorted even so.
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
    endog, exog, xvals = map(_without_text, (endog, exog, xvals))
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
    differences = Differences("statsmodels")
    differences.of_inputs(endog, exog, xvals, terms=terms)
    differences.note(not isinstance(it, int | np.integer), "refuses an `it` that is not an int")
    differences.note(missing == "raise" and z is not None, "refuses xvals with missing='raise'")
    differences.note(
        missing == "none" and not whole, "gives numbers despite NaN, and here all are NaN"
    )
    differences.note(
        is_sorted and (np.diff(x[valid]) < 0).any(),
        "believes is_sorted=True, though x is not sorted",
    )

    values = np.full(len(x if z is None else z), np.nan)
    table = np.column_stack([np.sort(x), values]) if missing == "none" and z is None else None
    doubts, findings = 0, {}
    if valid.any() and (whole or missing != "none"):
        rows = np.flatnonzero(valid)
        # The order of ties can matter, and statsmodels leaves it to NumPy's default sort.
        if not is_sorted:
            rows = np.argsort(x) if whole else rows[np.argsort(x[rows])]
        plot = Scatterplot(Data.read(x.take(rows), y.take(rows)), options).smooth()
        _compare_rules(plot, differences)
        if z is None:
            doubts, findings = plot.doubts, plot.findings
            if return_sorted:
                table = np.column_stack([plot.x, plot.fitted])
            else:
                values[rows[plot.order]] = plot.fitted
        else:
            values, doubts, findings = plot.at(np.where(np.isinf(z), np.nan, z), True)
            doubts |= names.NO_VALUE * bool((np.isnan(values) & np.isfinite(z)).any())
    differences.warn(doubts, "statsmodels", findings)
    if z is not None or not return_sorted:
        return values
    return np.empty((0, 2)) if table is None else table


def _compare_rules(plot: Scatterplot, differences: Differences) -> None:
    x, neighbors = plot.x, int(plot.options.neighbors(len(plot.x)))
    widths = x[neighbors - 1 :] - x[: len(x) - neighbors + 1]
    differences.note(
        widths.min() == 0 and neighbors > 1,
        "gives the first y where more values of x are tied than a neighbourhood holds, or NaN at "
        "xvals, and here their mean",
    )
    differences.note(
        x[-1] - x[0] < 1 and neighbors > 2 and ((widths > 0) & (widths < _FLATTENED)).any(),
        "flattens its lines where x is of so small a scale",
    )
    differences.note(
        plot.options.fits > 1 and fits_most_rows_exactly(plot.report),
        "makes robustness weights of residuals that are only rounding",
    )


def _without_text(values: Any) -> Any:
    """statsmodels reads numbers that are given as text."""
    listed = isinstance(values, list | tuple) or (type(values) is np.ndarray and values.ndim)
    if listed and len(values) and isinstance(values[0], str):
        with suppress(ValueError):
            return np.array(values, float)
    return values


def _flat(name: str, array: Floats) -> Floats:
    if array.ndim != 1:
        raise LoessError(f"{name} must have one dimension, not shape {array.shape}")
    return array
