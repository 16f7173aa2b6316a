"""The model's two front doors: loess() and select_span()."""

from collections.abc import Iterable
from typing import Any

from loessf.engines.records import Fill
from loessf.inputs.types import Column, Points
from loessf.model.data import Data
from loessf.model.driver import estimate
from loessf.model.fit import LoessFit, warn_about
from loessf.model.keywords import (
    DEFAULT_SPAN,
    Accuracy,
    Blending,
    Criterion,
    Distance,
    EngineName,
    Family,
    Iterations,
    Keywords,
    Mask,
    Split,
    SurfaceKind,
)
from loessf.model.options import CRITERIA
from loessf.model.problem import Problem
from loessf.model.spans.selection import Selection, select
from loessf.model.specification import Specification, specify
from loessf.support import arguments
from loessf.support.annotations import Unpack
from loessf.support.errors import LoessError


def loess(
    x: Points,
    y: Column,
    *,
    weights: Column | None = None,
    span: float | Criterion = DEFAULT_SPAN,
    degree: int = 2,
    family: Family = "gaussian",
    iterations: Iterations = 4,
    surface: SurfaceKind = "interpolate",
    statistics: Accuracy = "approximate",
    trace_hat: Accuracy = "exact",
    cell: float = 0.2,
    normalize: bool = True,
    parametric: Mask = False,
    drop_square: Mask = False,
    enp_target: float | None = None,
    engine: EngineName = "fast",
    threads: int | None = None,
    distance: Distance = "euclidean",
    alltree: bool = False,
    neighbors: int | None = None,
    bucket: int | None = None,
    split: Split = "spread",
    blending: Blending = "cubic",
) -> LoessFit:
    """Fit a smooth surface by local regression. The options mean what they mean in R's loess.

    Parameters
    ----------
    x : array_like of shape (n,) or (n, d), or data frame
        Up to 8 predictors: numbers or dates. Rows with a missing value are left out.
    y : array_like of shape (n,)
    weights : array_like of shape (n,), optional
        Prior weights, inversely proportional to the variances of y.
    span : float or {"aicc", "aicc1", "gcv", "loocv", "ar1"}
        The fraction of the points in a neighbourhood, or the criterion that is to choose it.
    degree : {0, 1, 2}
    family : {"gaussian", "symmetric"}
        "symmetric" resists outliers, in `iterations` fits in all.
    iterations : int or "auto"
        "auto" starts without the wild values of y, and goes on until the fit has settled.
    surface : {"interpolate", "direct"}
        Fit at the vertices of a k-d tree and blend, or fit at every point.
    statistics : {"approximate", "exact"}
        How the degrees of freedom are found.
    trace_hat : {"exact", "approximate"}
        How the trace of the hat matrix is found, for approximate statistics.
    cell : float
        A cell of the tree with more than ``n * span * cell`` points is cut.
    normalize : bool
        Divide each of several predictors by its trimmed standard deviation.
    parametric, drop_square : mask or column names
        Predictors that do not enter distances, and those whose squares are left out.
    enp_target : float, optional
        In place of `span`: the equivalent number of parameters to aim for.
    engine : {"fast", "netlib", "lapack"}
    threads : int, optional
        For the fast engine; the default is one for each core. Results do not depend on it.
    distance : {"euclidean", "great_circle", "mahalanobis"}
        For "great_circle", x is longitude and latitude in degrees.
    alltree : bool
        Build the tree over rows that lack y too.
    neighbors : int, optional
        In place of `span`: the number of points in a neighbourhood.
    bucket : int, optional
        In place of `cell`: the most points in a cell that is not cut.
    split : {"spread", "longest_edge"}
        netlib's rule for cutting cells, or SAS's.
    blending : {"cubic", "linear"}

    Returns
    -------
    LoessFit

    Examples
    --------
    >>> import numpy as np
    >>> x = np.linspace(0, 3, 100)
    >>> fit = loess(x, np.sin(x), span=0.3)
    >>> fit.predict([0.5, np.pi / 2]).round(2).tolist()
    [0.48, 1.0]
    """
    given = dict(locals())
    data = Data.read(given.pop("x"), given.pop("y"), given.pop("weights"))
    fit = fit_quietly(data, specify(data.schema, given))
    warn_about(fit)
    return fit


def fit_quietly(data: Data, wanted: Specification, fill: Fill = Fill.ALL) -> LoessFit:
    """`loess` without its warning."""
    if wanted.criterion:
        return select(data, wanted.options, wanted.criterion, None, fill).fit
    problem = Problem(data, wanted.for_rows(data.n), None, fill)
    return LoessFit(problem, estimate(problem))


def select_span(
    x: Points,
    y: Column,
    criterion: Criterion = "aicc",
    spans: Iterable[float] | None = None,
    **options: Unpack[Keywords],
) -> Selection:
    """Choose the span that minimises a criterion.

    Parameters
    ----------
    x, y
        As for `loess`.
    criterion : {"aicc", "aicc1", "gcv", "loocv", "ar1"}
    spans : iterable of float, optional
        The spans to try. By default, spans up to 1 are scanned coarsely and each promising minimum
        is refined. Spans too small to fit are skipped.
    **options
        The other options of `loess`.

    Returns
    -------
    Selection
        The best `span`, its `fit`, and a `table` of every span that was fitted.
    """
    if "span" in options:
        raise LoessError("select_span chooses the span; to name candidates, give spans=[...]")
    given: dict[str, Any] = {
        **options,
        "span": arguments.choice("the criterion", criterion, CRITERIA),
    }
    data = Data.read(x, y, given.pop("weights", None))
    selection = select(data, specify(data.schema, given).options, criterion, spans)
    warn_about(selection.fit)
    return selection
