"""Cleveland's LOWESS."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from loessf.engines import UNTIL_SETTLED, Lines, Reweighting, Rule, measure_fit, rising_order
from loessf.inputs.types import Column, Points
from loessf.model import doubts
from loessf.model.data import Data
from loessf.model.robust import check_passes, judge_passes
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn
from loessf.support.scaling import safe_unit


@dataclass(frozen=True, eq=False)
class LowessFit:
    """The result of `lowess`. Each array has an entry for each complete pair, by rising x.

    `weights` are the robustness weights of the last pass, and `rows` the positions in the input.
    """

    x: NDArray[Any]
    fitted: Floats
    weights: Floats
    residuals: Floats
    rows: NDArray[np.intp]

    def __repr__(self) -> str:
        return f"<LowessFit: n={len(self.x)}, {np.count_nonzero(self.weights == 0)} outliers>"


def lowess(
    x: Points,
    y: Column,
    f: float = 2 / 3,
    nsteps: int | Literal["auto"] = 3,
    delta: float | None = None,
    *,
    threads: int | None = None,
) -> LowessFit:
    """Smooth a scatterplot by robust local lines (Cleveland, 1979), as R's lowess does.

    Parameters
    ----------
    x, y : array_like of shape (n,)
        Pairs with a missing value are left out.
    f : float
        The fraction of the points in a neighbourhood.
    nsteps : int or "auto"
        The number of robust passes after the plain fit. "auto" goes on until they have settled.
    delta : float, optional
        After a fit, the next is at the last point within delta, with a straight line between.
        0 fits at every point. The default is 1% of the range of x. For dates it is in days.
    threads : int, optional
        The default is one for each core. Results do not depend on it.

    Examples
    --------
    >>> lowess([3, 1, 2, 4], [6, 2, 4, 8], f=1, nsteps=0).fitted.round(9).tolist()
    [2.0, 4.0, 6.0, 8.0]
    """
    f, nsteps = arguments.real("f", f), check_passes("nsteps", nsteps, 0)
    delta = None if delta is None else arguments.real("delta", delta, zero=True)
    threads = None if threads is None else arguments.integer("threads", threads, 1)
    data = Data.read(x, y)
    if data.d != 1:
        raise LoessError(f"lowess takes one predictor, not {data.d}; loess takes several")
    if not data.n:
        raise LoessError("x and y have no complete pair to smooth")

    rows, points = rising_order(data.used(data.x)[:, 0])
    response = data.response.take(rows)
    unit = safe_unit(points[-1] / 2 - points[0] / 2, 1e10)
    scaled = points if unit == 1 else points / unit
    delta = 0.01 * (scaled[-1] - scaled[0]) if delta is None else delta / unit
    neighbors = min(data.n, max(2, int(min(f, 1) * data.n + 1e-7)))
    fitted, weights, found = _smooth(scaled, response, neighbors, nsteps, delta, threads)
    warn(*doubts.messages(found, lowess=True))
    residuals = np.subtract(response, fitted, out=response)
    if data.y_unit != 1:
        fitted, residuals = fitted * data.y_unit, residuals * data.y_unit
    if data.complete is not None:
        rows = np.flatnonzero(data.complete)[rows]
    return LowessFit(data.schema.restore(points, 0), fitted, weights, residuals, rows)


def _smooth(
    x: Floats,
    y: Floats,
    neighbors: int,
    nsteps: int | Literal["auto"],
    delta: float,
    threads: int | None,
) -> tuple[Floats, Floats, int]:
    """The smooth of sorted x, the robustness weights that it used, and the doubts about it."""
    lines, weights, found = Lines(x, y, neighbors, delta, threads), np.ones(len(x)), 0
    fitted = lines.smooth(weights)
    if nsteps:
        passes = Reweighting(x[:, None], y, None, neighbors, lines.smooth)
        rule: Rule = "ours" if nsteps == "auto" else "lowess"
        fits = UNTIL_SETTLED if nsteps == "auto" else nsteps + 1
        fit = passes.run(rule, fits, fitted, nsteps == "auto")
        found, spread = judge_passes(passes, rule, fits, fitted, fit)
        fitted, weights = fit.fitted, fit.weights
    else:
        spread = measure_fit(y, None, fitted)
    return fitted, weights, doubts.of_delta(*lines.miss(weights, fitted), spread) or found
