"""smooth(): the smoothed values of one series or of many, in the caller's container."""

from typing import Any, Literal

from loessf.batches.datasets import Smoothed, each_variable
from loessf.batches.grouping import Grouping
from loessf.batches.layout import Layout
from loessf.batches.lazy import smooth_lazily
from loessf.batches.methods import Loess, Lowess, Method
from loessf.batches.task import Task
from loessf.doubts.names import names_of
from loessf.engines.records import Fill
from loessf.inputs.alignment import aligned
from loessf.inputs.cubes import labels_in
from loessf.inputs.stacks import NewPoints
from loessf.inputs.types import Labels, Points, Stacked
from loessf.model.keywords import Keywords
from loessf.model.lowess.driver import LowessOptions
from loessf.model.specification import specify
from loessf.support import arguments
from loessf.support.annotations import Unpack
from loessf.support.errors import LoessError, warn
from loessf.support.kinds import Kind, kind_of


class SmoothKeywords(Keywords, total=False):
    """With those of `lowess`."""

    f: float
    nsteps: int | Literal["auto"]
    delta: float | None


def smooth(
    x: Points,
    y: Stacked,
    *,
    axis: int | str = 0,
    at: Points = None,
    method: Literal["loess", "lowess"] = "loess",
    extrapolate: bool = False,
    by: Labels | None = None,
    fill: Literal["all", "inside", "none"] = "all",
    **options: Unpack[SmoothKeywords],
) -> Any:
    """Smooth every series along an axis of y, and return the values in y's container.

    Parameters
    ----------
    x, y, axis
        As for `loess_many`. y may be an xarray Dataset or DataTree too. If it is backed by Dask,
        so is the result, and nothing is computed yet.
    at : array_like or data frame, optional
        Where to give the values, in place of at x.
    method : {"loess", "lowess"}
    extrapolate : bool
        Fit at points of `at` outside a series' range, which otherwise get NaN.
    by : array_like of shape (n,), optional
        A label for each row of x, or with xarray the name of a coordinate. Each group of rows is
        smoothed by itself, and rows without a label get NaN.
    fill : {"all", "inside", "none"}
        Which rows without y get a value: all, those inside the range of their series, or none.
    **options
        Those of `loess`, or of `lowess`.

    Examples
    --------
    >>> smooth([0, 1, 2, 3, 4, 5, 6, 7], [0, 2, 4, None, 8, 10, 12, 14]).round(9).tolist()[2:5]
    [4.0, 6.0, 8.0]
    """
    filling = Fill[arguments.choice("fill", fill, ("all", "inside", "none")).upper()]
    extrapolate = arguments.flag("extrapolate", extrapolate)
    if at is not None and by is not None:
        raise LoessError("by gives values at x, not at other points; use loess_by(...).predict")
    if at is not None and filling != Fill.ALL:
        raise LoessError("fill is for the rows of x; outside the data, at follows extrapolate")

    def work(x: Any, y: Any, by: Any) -> Smoothed:
        given: dict[str, Any] = dict(options)
        layout = Layout.read(x, y, axis, given.pop("weights", None))
        chosen = _checked(method, given, layout, filling)
        return _smoothed(layout, chosen, at, extrapolate, _groups(by, y, layout))

    if kind_of(y) in (Kind.XARRAY_DATASET, Kind.XARRAY_TREE):
        found = each_variable(work, x, y, by, at is not None)
    else:
        found = work(x, y, by)
    warn(*found.sentences, doubts=names_of(found.doubts), series=found.series)
    return found.values


def _smoothed(
    layout: Layout, method: Method, at: Points, extrapolate: bool, groups: Grouping | None
) -> Smoothed:
    stack, own = layout.y, layout.own_weights
    new = None if at is None else NewPoints.read(at, layout.schema, layout.columns)
    z = new and new.values
    task = Task(layout.columns, layout.schema, layout.weights, method, z, extrapolate, groups)
    if stack.is_lazy:
        values = smooth_lazily(task, stack.array, own and own.array, stack.axis)
        return Smoothed(stack.wrap(values, new), [], 0, {})
    values, tally = task.run(layout.computed(), stack.key)
    return Smoothed(stack.wrap(values, new), tally.sentences(), tally.union, tally.by_key())


def _groups(by: Any, y: Any, layout: Layout) -> Grouping | None:
    if by is None:
        return None
    by = labels_in(y, by) if kind_of(y) is Kind.XARRAY else by
    layout.y.check_along(by, "by")
    return Grouping.read(aligned(layout.y.rows, by=by)[0], layout.y.length)


def _checked(method: str, options: dict[str, Any], layout: Layout, fill: Fill) -> Method:
    if arguments.choice("method", method, ("loess", "lowess")) == "loess":
        wanted = specify(layout.schema, options)
        wanted.for_rows(layout.y.length)  # a mistake that every series would share
        return Loess(wanted, fill, "smooth")
    for name in options.keys() - {"f", "nsteps", "delta", "threads"}:
        raise TypeError(f"lowess has no option {name!r}; it has f, nsteps, delta and weights")
    if len(layout.columns) != 1:
        raise LoessError(f"lowess takes one predictor, not {len(layout.columns)}")
    return Lowess(LowessOptions.checked(**options), fill)
