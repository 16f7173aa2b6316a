"""stl(): seasonal decomposition of one series or of many, in the caller's container."""

from collections.abc import Sequence
from typing import Any, Literal

from loessf.doubts.names import DROPPED_PERIOD, names_of
from loessf.doubts.words import warn_of
from loessf.engines.seasonal import Components
from loessf.inputs.alignment import index_of
from loessf.inputs.containers import stack_of
from loessf.inputs.dates import is_duration
from loessf.inputs.stacks import Stack
from loessf.inputs.timelines import Timeline, times_in
from loessf.inputs.types import Stacked
from loessf.seasonal.lazy import decompose_lazily
from loessf.seasonal.options import Options
from loessf.seasonal.periods import checked_periods, periods_on
from loessf.seasonal.result import Decomposition
from loessf.seasonal.task import Task
from loessf.support import arguments
from loessf.support.errors import warn
from loessf.support.kinds import Kind, kind_of

SeasonalWindow = int | Literal["periodic"] | None


def stl(
    y: Stacked,
    period: int | Sequence[int] | None = None,
    *,
    axis: int | str = 0,
    seasonal: SeasonalWindow | Sequence[SeasonalWindow] = None,
    trend: int | None = None,
    low_pass: int | None = None,
    seasonal_degree: int = 0,
    trend_degree: int = 1,
    low_pass_degree: int | None = None,
    jumps: int | Sequence[int] | None = None,
    robust: bool = False,
    inner: int | None = None,
    outer: int | None = None,
    threads: int | None = None,
) -> Decomposition:
    """Split each series of y into a trend, seasons and a remainder, by STL with R's defaults.

    Parameters
    ----------
    y : array_like, data frame or DataArray
        Evenly spaced series. NaN is a gap, and so is a date that is absent from the index. If y is
        backed by Dask, so are the components, and nothing is computed yet.
    period : int or sequence of int, optional
        The steps in a cycle. Dates settle it for months, quarters, weeks and hours.
    axis : int or str
        That along which the series run. For a DataArray the default is its dimension of dates.
    seasonal : int or "periodic", or one for each period
        The cycles over which the season is smoothed: 11, then 15 for a second period, and so on.
        "periodic" keeps it the same in all.
    trend, low_pass : int, optional
        The windows of the other two smoothers, in steps: about 1.5 periods, and one. An even window
        is raised by 1.
    seasonal_degree, trend_degree, low_pass_degree : {0, 1}
        Local means or local lines. The last is by default the trend's.
    jumps : int, or those of the seasonal, the trend and the low-pass smoother
        Fits are this far apart, with straight lines between. By default a tenth of each window.
    robust : bool
        Keep outliers out of the trend and the seasons.
    inner, outer : int, optional
        The passes for each set of weights, and how often those are renewed: 2 and 0, or if robust
        1 and 15.
    threads : int, optional
        The most to use on several series; by default all the cores.

    Examples
    --------
    >>> parts = stl([3, 5, 4, 1, 4, None, 5, 3, 5, 8, None, 3, 7, 9, 8], 4, seasonal=7)
    >>> parts.seasonal[:4].round(3).tolist()
    [-0.008, 2.11, 0.494, -2.605]
    """
    threads = None if threads is None else arguments.integer("threads", threads, 1)
    periods, stack = checked_periods(period), stack_of(y, _axis_of_dates(y, axis))
    index = stack.rows and stack.rows.index
    timeline = Timeline.of_index(index, stack.length, periods)
    degrees = seasonal_degree, trend_degree, low_pass_degree
    options = Options(seasonal, trend, low_pass, *degrees, jumps, robust, inner, outer)
    recipe = options.recipe(periods_on(timeline, periods), timeline.length)
    return decomposition(Task(recipe, timeline, threads), stack)


def decomposition(task: Task, stack: Stack) -> Decomposition:
    """With the call's one warning."""
    shared = DROPPED_PERIOD * bool(task.recipe.dropped)
    doubts: Any
    if stack.is_lazy:
        parts = decompose_lazily(task, stack.array, stack.axis)
        doubts = {} if stack.shape else names_of(shared)
        warn(*task.shared_sentences(), doubts=names_of(shared))
    else:
        found, reports = task.run(stack)
        parts = Components(*[part.reshape(stack.shape + part.shape[1:]) for part in found])
        if stack.shape:
            tally = task.tally(reports, stack.key)
            doubts = tally.by_key()
            tally.warn(*task.shared_sentences(), shared=shared)
        else:
            bits, findings = task.judge_one(reports[0])
            doubts = names_of(bits) if bits else ()
            warn_of(bits, "stl", findings)
    stack.release()
    return Decomposition(parts, stack, task.recipe.periods, doubts)


def _axis_of_dates(y: Any, axis: Any) -> Any:
    """In place of the default, a DataArray's one dimension of dates, or else of durations."""
    if kind_of(y) is not Kind.XARRAY or type(axis) is not int or axis:
        return axis
    times = [times_in(index_of(y, dim)) for dim in y.dims]
    timed = [k for k, labels in enumerate(times) if labels is not None]
    found = [k for k in timed if not is_duration(times[k][0])] or timed
    return found[0] if len(found) == 1 else axis
