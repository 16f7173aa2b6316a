"""The model's two front doors: loess() and select_span()."""

from collections.abc import Iterable
from dataclasses import replace

from loessf.inputs.columns import Schema
from loessf.inputs.types import Column, Points
from loessf.model import doubts
from loessf.model.data import Data
from loessf.model.driver import estimate
from loessf.model.fit import LoessFit
from loessf.model.options import Options, check_options
from loessf.model.problem import Problem
from loessf.model.selection import CRITERIA, Selection, select
from loessf.model.settings import (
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
    Settings,
    Split,
    SurfaceKind,
    from_keywords,
)
from loessf.model.small import MOST_ROWS, checked_plan, small_estimate
from loessf.support import arguments
from loessf.support.annotations import Unpack
from loessf.support.arguments import INT_MAX
from loessf.support.errors import LoessError, warn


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
    span : float or {"aicc", "aicc1", "gcv", "loocv"}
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
    settings = Settings(
        span=span,
        degree=degree,
        family=family,
        iterations=iterations,
        surface=surface,
        statistics=statistics,
        trace_hat=trace_hat,
        cell=cell,
        normalize=normalize,
        parametric=parametric,
        drop_square=drop_square,
        enp_target=enp_target,
        engine=engine,
        threads=threads,
        distance=distance,
        alltree=alltree,
        neighbors=neighbors,
        bucket=bucket,
        split=split,
        blending=blending,
    )
    data = None if isinstance(span, str) else Data.unchecked(x, y, weights, MOST_ROWS)
    found = None if data is None or neighbors is not None else _small_fit(data, settings)
    fit, notes = found or fit_with_notes(Data.read(x, y, weights), settings)
    if notes:
        warn(*notes)
    return fit


def _small_fit(data: Data, given: Settings) -> tuple[LoessFit, list[str]] | None:
    plan = checked_plan(data, given)
    found = small_estimate(data, plan)
    if found is None:
        return None
    fit = LoessFit(Problem(data, plan.options), found[0])
    return fit, doubts.messages(fit._doubts) + found[1]


def fit_with_notes(data: Data, given: Settings) -> tuple[LoessFit, list[str]]:
    """`loess`, returning its warnings."""
    if isinstance(given.span, str):
        selection, notes = _select(data, given, given.span, None)
        return selection.fit, notes
    found = _small_fit(data, given)
    if found is not None:
        return found
    problem = Problem.pose(data, checked_plan(data, given).options)
    result, notes = estimate(problem)
    fit = LoessFit(problem, result)
    return fit, doubts.messages(fit._doubts) + notes


def options_for_any_span(schema: Schema, given: Settings, n: int = INT_MAX) -> Options:
    """The options, checked as far as they can be before a span is chosen."""
    if not isinstance(given.span, str):
        return check_options(schema, n, given)
    arguments.choice("span", given.span, CRITERIA)
    for name in ("enp_target", "neighbors"):
        if getattr(given, name) is not None:
            raise LoessError(f"{name} cannot be given when the span is to be selected")
    # The approximate trace is far too low for tiny spans, which would then win.
    return replace(check_options(schema, n, given._replace(span=DEFAULT_SPAN)), trace_hat="exact")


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
    criterion : {"aicc", "aicc1", "gcv", "loocv"}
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
    given, weights = from_keywords(options)
    selection, notes = _select(Data.read(x, y, weights), given, criterion, spans)
    warn(*notes)
    return selection


def _select(
    data: Data, given: Settings, criterion: Criterion, spans: Iterable[float] | None
) -> tuple[Selection, list[str]]:
    arguments.choice("the criterion", criterion, CRITERIA)
    options = options_for_any_span(data.schema, given._replace(span=criterion), data.n)
    selection, notes = select(data, options, criterion, spans)
    return selection, doubts.messages(selection.fit._doubts) + notes
