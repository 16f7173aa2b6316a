"""The picture of a seasonal decomposition."""

import importlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from loessf.inputs.containers import stack_of
from loessf.inputs.stacks import Stack
from loessf.inputs.timelines import Timeline, read_times, times_in
from loessf.plot import style
from loessf.seasonal.result import Decomposition
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

_REJECTED = 0.05  # the weight below which a row has had next to no say
_MOST_STEMS = 1000  # more would merge into a band


def components(
    parts: Decomposition, ax: Sequence[Axes] | None = None, *, series: Any = None
) -> Any:
    """The data with its trend, each season, and the remainder, one above the other.

    `ax` has axes for each of those. Of several series, `series` is one's place, or in a
    frame its label.
    """
    if not isinstance(parts, Decomposition):
        raise LoessError(f"components takes the result of stl(), not {type(parts).__name__}")
    stack = stack_of(parts.trend, parts.axis)
    if not stack.count:
        raise LoessError("there is no series to draw")
    if series is None and stack.count != 1:
        raise LoessError(f"there are {stack.count} series; name one, as in series={stack.key(0)!r}")
    try:
        j = 0 if series is None else stack.number(series)
    except (KeyError, IndexError, TypeError) as error:
        raise LoessError(f"there is no series {series!r}: {error.args[0]}") from None
    index = stack.rows and stack.rows.index
    timeline = Timeline.of_index(index, stack.length, parts.periods)
    x_name = getattr(index, "name", None) or ("" if timeline.unit else "row")
    key = stack.key(j)
    y_name = stack.y_name or ("y" if series is None and not isinstance(key, str) else str(key))
    every = parts.trend, parts.remainder, parts.weights, *parts.seasons.values()
    trend, remainder, weights, *each = _series([stack_of(part, parts.axis) for part in every], j)
    seasons = dict(zip(parts.periods, each, strict=True))
    axes = np.ravel(np.array(stacked_axes(len(seasons) + 2) if ax is None else ax, object))
    if len(axes) != len(seasons) + 2:
        raise LoessError(f"ax must be {len(seasons) + 2} axes, not {len(axes)}")
    x = _positions(index, stack.length)
    draw_parts(axes, x, timeline, seasons, trend, remainder, weights, (str(x_name), y_name))
    return axes


def _series(stacks: list[Stack], j: int) -> list[Floats]:
    """The j-th of each. Of lazy ones only its chunk is computed, and that once."""
    if not stacks[0].is_lazy:
        return [stack.block(j, j + 1)[0] for stack in stacks]
    place = np.unravel_index(j, stacks[0].shape)
    rows = [np.moveaxis(stack.array, stack.axis, -1)[place] for stack in stacks]
    return list(importlib.import_module("dask").compute(*rows))


def stacked_axes(rows: int) -> Any:
    from matplotlib import pyplot  # only now, since it starts a backend

    return pyplot.figure(figsize=size_for(rows), layout="constrained").subplots(rows, sharex=True)


def size_for(rows: int) -> tuple[float, float]:
    return 7.5, 0.6 + 1.6 * rows


def draw_parts(
    axes: Any,
    x: NDArray[Any],
    timeline: Timeline,
    seasons: dict[int, Floats],
    trend: Floats,
    remainder: Floats,
    weights: Floats,
    names: tuple[str, str],
) -> None:
    """The rows may be in any order. Lines break where dates are absent."""
    places = np.arange(len(x)) if timeline.places is None else timeline.places
    order = np.argsort(places)
    breaks = np.flatnonzero(np.diff(places[order]) > 1) + 1
    x = np.insert(x[order], breaks, x[order][breaks])

    def in_order(values: Floats) -> Floats:
        return np.insert(values[order], breaks, np.nan)

    y, left = in_order(trend + sum(seasons.values()) + remainder), in_order(remainder)
    alone = np.isnan(np.append(y[1:], np.nan)) & np.isnan(np.append(np.nan, y[:-1]))
    thin = 0.9 if len(x) <= _MOST_STEMS else 0.4
    axes[0].plot(x, y, ".-", color="0.6", lw=thin, ms=2, markevery=alone, label="data")
    axes[0].plot(x, in_order(trend), color=style.BLUE, lw=2, label="trend")
    for ax, season in zip(axes[1:], seasons.values(), strict=False):
        ax.plot(x, in_order(season), color=style.BLUE, lw=thin)
    if len(x) <= _MOST_STEMS:
        axes[-1].vlines(x, 0, left, color=style.GREY, lw=0.8)
    else:
        axes[-1].plot(x, left, color=style.GREY, lw=thin)
    axes[-1].axhline(0, color=style.GREY, lw=0.6)
    if (rejected := in_order(weights) < _REJECTED).any():
        axes[0].plot(x[rejected], y[rejected], "o", color=style.ORANGE, ms=3, label="rejected")
        axes[-1].plot(x[rejected], left[rejected], "o", color=style.ORANGE, ms=3)
    axes[0].legend(
        frameon=False, ncols=3, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0
    )
    titles = names[1], *(f"season ({period})" for period in seasons), "remainder"
    for ax, title in zip(axes, titles, strict=True):
        style.label(ax, names[0] if ax is axes[-1] else "", title)
    axes[0].figure.align_ylabels(axes)


def _positions(index: Any, n: int) -> NDArray[Any]:
    """Dates as their clocks show them, a model's calendar in years, durations in days."""
    times = times_in(index)
    if times is None:
        rising = index is not None and index.dtype.kind in "iuf" and index.is_monotonic_increasing
        return np.asarray(index, float) if rising else np.arange(n)
    column, clock = read_times(times)
    if column.codec.kind != "calendar":
        return column.values if clock is None else np.asarray(clock)
    first = column.labels[0].replace(month=1, day=1, hour=0, minute=0, second=0)
    year = (first.replace(year=first.year + 4) - first).days / 4
    return np.asarray(first.year + (column.values - first.toordinal(fractional=True)) / year)
