"""Cleveland's LOWESS."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from loessf.doubts.names import names_of
from loessf.doubts.words import warn_of
from loessf.inputs.types import Column, Points
from loessf.model.data import Data
from loessf.model.lowess.driver import LowessOptions, Scatterplot
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.pickling import Pickled, Plain


@dataclass(frozen=True, eq=False)
class LowessFit(Pickled):
    """The result of `lowess`. Each array has an entry for each complete pair, by rising x.

    `weights` are the robustness weights of the last pass, and `rows` the positions in the input.
    """

    x: NDArray[Any]
    fitted: Floats
    weights: Floats
    residuals: Floats
    rows: NDArray[np.intp]

    def _to_plain(self) -> Plain:
        plot: Scatterplot | None = getattr(self, "_plot", None)
        return super()._to_plain() | ({} if plot is None else {"scatterplot": plot.to_plain()})

    def _from_plain(self, data: Plain) -> None:
        fields = dict(data)
        if "scatterplot" in fields:
            fields["_plot"] = Scatterplot.from_plain(fields.pop("scatterplot"), fields["fitted"])
        super()._from_plain(fields)

    def __repr__(self) -> str:
        return f"<LowessFit: n={len(self.x)}, {np.count_nonzero(self.weights == 0)} outliers>"

    def predict(self, z: Points, extrapolate: bool = False) -> Floats:
        """A local line at each new point, with the weights of the last pass.

        Outside the range of the data the value is NaN, with a warning, unless `extrapolate`.
        """
        plot: Scatterplot | None = getattr(self, "_plot", None)
        if plot is None:
            raise LoessError("this result does not hold its options; call lowess again to predict")
        points = plot.data.schema.read(z)[:, 0]
        values, doubts, findings = plot.at(points, arguments.flag("extrapolate", extrapolate))
        warn_of(doubts, "lowess", findings)
        return values

    @property
    def doubts(self) -> tuple[str, ...]:
        """The stable names of what the fit was warned of; none if it is sound."""
        plot: Scatterplot | None = getattr(self, "_plot", None)
        return () if plot is None else names_of(plot.doubts)


def lowess(
    x: Points,
    y: Column,
    f: float = 2 / 3,
    nsteps: int | Literal["auto"] = 3,
    delta: float | None = None,
    *,
    weights: Column | None = None,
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
    weights : array_like of shape (n,), optional
        Prior weights. A row of weight 0 is still a neighbour, but its y changes nothing.
    threads : int, optional
        The default is one for each core. Results do not depend on it.

    Examples
    --------
    >>> lowess([3, 1, 2, 4], [6, 2, 4, 8], f=1, nsteps=0).fitted.round(9).tolist()
    [2.0, 4.0, 6.0, 8.0]
    """
    options = LowessOptions.checked(f, nsteps, delta, threads)
    data = Data.read(x, y, weights)
    plot = Scatterplot(data, options).smooth()
    rows = plot.order.astype(np.intp)
    rows = rows if data.complete is None else np.flatnonzero(data.complete)[rows]
    as_given = data.w is None and data.y_unit == 1
    residuals = (plot.y if as_given else data.y.take(rows)) - plot.fitted
    # Copies, since the caller may write to them and `predict` needs the originals.
    fit = LowessFit(
        data.schema.restore(plot.x.copy(), 0), plot.fitted, plot.robust.copy(), residuals, rows
    )
    object.__setattr__(fit, "_plot", plot)
    warn_of(plot.doubts, "lowess", plot.findings)
    return fit
