"""The data behind a fit: as dots, or as their density if dots would be a blot."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, PowerNorm, to_rgba
from numpy.typing import NDArray

from loessf.plot import style
from loessf.support.arguments import Floats

_MOST_DOTS = 20_000
_MOST_BINS = 220  # along x


def dots(
    ax: Axes, x: NDArray[Any], y: NDArray[Any], color: Any = style.GREY, darkest: float = 0.9
) -> None:
    """`darkest` is the opacity of the highest density."""
    if len(x) > _MOST_DOTS:
        _density(ax, x, y, color, darkest)
    else:
        each_dot(ax, x, y, color)


def each_dot(ax: Axes, x: NDArray[Any], y: NDArray[Any], color: Any = style.GREY) -> None:
    """A scatter that gets finer and fainter as it gets denser."""
    crowding = max(1.0, min(len(x), _MOST_DOTS) / 150)
    ax.plot(
        x,
        y,
        "o",
        color=color,
        markersize=4.2 * crowding**-0.2,
        markeredgewidth=0,
        alpha=0.7 * crowding**-0.25,
        rasterized=len(x) > 5000,
    )


def _density(ax: Axes, x: NDArray[Any], y: NDArray[Any], color: Any, darkest: float) -> None:
    """Shades go by the root of the count, and a cell with a lone point can still be seen."""
    ax.xaxis.update_units(x)  # type: ignore[no-untyped-call]
    ax.yaxis.update_units(y)  # type: ignore[no-untyped-call]
    points = np.array([style.on_axis(x), style.on_axis(y)])
    across, up = points[:, np.isfinite(points).all(axis=0)]
    bins = min(_MOST_BINS, math.isqrt(len(across)) // 3 + 1)
    edges = _edges(across, bins), _edges(up, 2 * bins // 3 + 1)
    counts = np.ma.masked_equal(np.histogram2d(across, up, edges)[0].T, 0)
    shades = [to_rgba(color, darkest / 4.5), to_rgba(color, darkest)]
    mesh = ax.pcolormesh(
        *edges,
        counts,
        cmap=LinearSegmentedColormap.from_list("density", shades),
        norm=PowerNorm(0.5, 1, max(2, np.percentile(counts.compressed(), 99.5)), clip=True),
        rasterized=True,
    )
    for sticky in (mesh.sticky_edges.x, mesh.sticky_edges.y):  # keep the margins that dots have
        sticky.clear()
    ax.autoscale_view()


def _edges(values: Floats, bins: int) -> Floats:
    """If the values are rounded, each bin gets as many of their steps, or stripes would appear."""
    low, high = float(values.min()), float(values.max())
    if low == high:
        margin = 0.01 * (abs(low) or 1)
        return np.array([low - margin, high + margin])
    gaps = np.diff(np.unique(values))
    step = np.median(gaps) if gaps.size else high - low
    steps = round((high - low) / step)
    if not bins / 3 < steps < 30 * bins:
        return np.linspace(low, high, bins + 1)
    width = math.ceil(steps / bins)
    edges: Floats = low + step * (width * np.arange(steps // width + 2) - 0.5)
    edges[-1] = max(edges[-1], high)
    return edges
