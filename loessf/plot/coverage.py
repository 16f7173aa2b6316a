"""The part of the plane that the data of a surface covers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.model.fit import LoessFit
from loessf.plot import style
from loessf.support.arguments import Floats

_FEW_LEVELS = 12
_LATTICE = 500  # points closer than the range over this count as one
_REACH = 1.3  # times the wider gaps between the points
_LEAST_REACH = 0.15  # standard deviations
_LEAST_SHOWN = 3  # per cent of the grid, so that the thinnest cloud has a colour


def covered_heights(fit: LoessFit) -> tuple[NDArray[Any], NDArray[Any], Any]:
    """A square grid's two coordinates, and the fit there, masked where it is far from the data."""
    side = 120 if fit.kd else 50
    grid = fit.grid(side)
    u, v = (style.typed(column) for column in grid.T)
    x = fit.x[style.used_rows(fit) & (fit.weights > 0)]
    data, nodes = (
        np.column_stack([style.on_axis(style.typed(column)) for column in columns])
        for columns in (x.T, (u, v))
    )
    if fit.options.distance == "great_circle":
        data, nodes = _on_sphere(_thinned(data)), _on_sphere(nodes)
        least = _LEAST_REACH * np.sqrt(data.var(axis=0).sum() / 2)
    else:
        data, nodes = _whitened(_thinned(data), _on_levels(nodes, data), side)
        least = _LEAST_REACH
    near = _near(data, nodes, least)
    heights = np.full(len(grid), np.nan)
    heights[near] = fit.predict(grid[near], extrapolate=True)
    masked = np.ma.masked_invalid(heights.reshape(side, side))
    return u.reshape(side, side), v.reshape(side, side), masked


def _thinned(data: Floats) -> Floats:
    cells = np.round((data - data.min(axis=0)) / _widths(data) * _LATTICE) @ [_LATTICE + 1, 1]
    return data[np.unique(cells, return_index=True)[1]]


def _widths(points: Floats) -> Floats:
    widths = np.ptp(points, axis=0)
    return np.where(widths > 0, widths, 1)


def _on_levels(nodes: Floats, data: Floats) -> Floats:
    """A predictor that was set to a few levels, as in an experiment, has no gaps between them,
    unless one is far wider than the usual."""
    nodes = nodes.copy()
    for j, levels in enumerate(map(np.unique, data.T)):
        if 1 < len(levels) <= min(_FEW_LEVELS, len(data) / 3):
            nearest = levels[np.abs(nodes[:, j, None] - levels).argmin(axis=1)]
            close = np.abs(nodes[:, j] - nearest) <= np.median(np.diff(levels))
            nodes[close, j] = nearest[close]
    return nodes


def _whitened(data: Floats, nodes: Floats, side: int) -> tuple[Floats, Floats]:
    """Far is then measured by the cloud's own width in each direction, though never by less than
    the grid can show."""
    centre, widths = data.mean(axis=0), _widths(nodes)
    data, nodes = (data - centre) / widths, (nodes - centre) / widths
    variances, axes = np.linalg.eigh(data.T @ data / len(data))
    mixing = axes / np.sqrt(np.maximum(variances, side**-2.0))
    return data @ mixing, nodes @ mixing


def _on_sphere(points: Floats) -> Floats:
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _near(data: Floats, nodes: Floats, least: float) -> NDArray[np.bool_]:
    from scipy.spatial import KDTree

    tree = KDTree(data)
    gaps = tree.query(data[:: 1 + len(data) // 5000], [min(4, len(data))])[0]  # to the third
    reach = max(_REACH * np.percentile(gaps, 90), least)
    distances = tree.query(nodes)[0]
    near: NDArray[np.bool_] = distances <= max(reach, np.percentile(distances, _LEAST_SHOWN))
    return near
