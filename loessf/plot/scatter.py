"""The data behind a fit: as dots, or as their density if dots would be a blot."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LinearSegmentedColormap, PowerNorm, to_rgba
from numpy.typing import NDArray

from loessf.plot import outliers, style
from loessf.support.arguments import Floats

_MOST_BINS = 330  # along x
_MOST_RIMMED = 2000
_PALEST, _DARKEST = 0.14, 0.5  # opacities of a cell
_KEY = "density key"  # the gid of its axes


def dots(ax: Axes, x: NDArray[Any], y: NDArray[Any], color: Any = style.GREY) -> None:
    if len(x) > style.MOST_DOTS:
        _density(ax, x, y, color)
    else:
        each_dot(ax, x, y, color)


def behind_a_curve(ax: Axes, x: NDArray[Any], y: Floats, curve: Floats, color: Any = None) -> None:
    """A few far points are clipped. `curve` has the heights that the axis must hold anyway."""
    color = style.GREY if color is None else color
    y = np.where(np.isnan(x), np.nan, y)
    far = outliers.are_far(y, curve)
    dots(ax, x[~far], y[~far], color)
    if far.any():
        outliers.at_the_edge(ax, style.on_axis(x[far]), y[far], y[far] > np.nanmedian(y), color)


def over_colors(ax: Axes, x: NDArray[Any], y: NDArray[Any]) -> None:
    """Dark dots with light rims, of which one or the other shows on any colour. Since many would
    hide the colours, a sample then stands for them."""
    count = len(x)
    if count > _MOST_RIMMED:
        rows = np.random.default_rng(0).choice(count, _MOST_RIMMED, replace=False)
        x, y = x[rows], y[rows]
        note = f"{_MOST_RIMMED:,} of {count:,} points"
        box = {"facecolor": "white", "alpha": 0.8, "lw": 0, "pad": 2}
        ax.text(0.98, 0.02, note, ha="right", size="small", bbox=box, transform=ax.transAxes)
    size = 4.5 * max(1.0, len(x) / 150) ** -0.2
    ax.plot(x, y, "o", color="black", ms=size, mec="white", mew=size / 7)


def each_dot(ax: Axes, x: NDArray[Any], y: NDArray[Any], color: Any = style.GREY) -> None:
    """A scatter that gets finer and fainter as it gets denser."""
    crowding = max(1.0, min(len(x), style.MOST_DOTS) / 150)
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


def fade(ax: Axes) -> None:
    """For several curves' data on one pair of axes."""
    for line in (line for line in ax.lines if line.get_marker() == "o"):
        line.set(alpha=0.5 * (line.get_alpha() or 1), markersize=0.8 * line.get_markersize())


def _density(ax: Axes, x: NDArray[Any], y: NDArray[Any], color: Any) -> None:
    """Shades go by the root of the count, and a cell with a lone point can still be seen."""
    ax.xaxis.update_units(x)  # type: ignore[no-untyped-call]
    ax.yaxis.update_units(y)  # type: ignore[no-untyped-call]
    points = np.array([style.on_axis(x), style.on_axis(y)])
    across, up = points[:, np.isfinite(points).all(axis=0)]
    bins = min(_MOST_BINS, math.isqrt(len(across)) + 1)
    edges = _edges(across, bins), _edges(up, 2 * bins // 3 + 1)
    counts = np.ma.masked_equal(np.histogram2d(across, up, edges)[0].T, 0)
    most = max(2, round(float(np.percentile(counts.compressed(), 99.5))))
    shades = [to_rgba(color, _PALEST), to_rgba(color, _DARKEST)]
    mesh = ax.pcolormesh(
        *edges,
        counts,
        cmap=LinearSegmentedColormap.from_list("density", shades),
        norm=PowerNorm(0.5, 1, most, clip=True),
        rasterized=True,
    )
    for sticky in (mesh.sticky_edges.x, mesh.sticky_edges.y):  # keep the margins that dots have
        sticky.clear()
    ax.autoscale_view()
    _add_key(ax, mesh, most)


def _add_key(ax: Axes, mesh: QuadMesh, most: int) -> None:
    """Beside the axes. Further densities on them take the first one's scale."""
    keys = [child for child in ax.child_axes if child.get_gid() == _KEY]
    if keys:
        mesh.set_norm(next(each for each in ax.collections if isinstance(each, QuadMesh)).norm)
        return
    place = ax.inset_axes((1.02, 0, 0.022, 0.4), gid=_KEY)
    key = ax.figure.colorbar(mesh, cax=place, ticks=[1, most])
    key.set_ticklabels(["1", f"{most:,}+"])
    key.set_label("points per cell", size="small", labelpad=-4)
    key.outline.set_visible(False)
    place.tick_params(labelsize="small", length=0)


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
