"""The method in motion."""

import io
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.polynomial import polynomial
from PIL import Image

from loessf.model.fit import LoessFit
from loessf.plot import style
from loessf.plot.scatter import behind_a_curve
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.files import PathLike, as_path, atomic_write

_MOST_DOTS = 2000


def animate(
    fit: LoessFit, path: PathLike, ax: Axes | None = None, *, frames: int = 60, fps: float = 12
) -> None:
    """Write a GIF of the window, its weights and its local fit moving along the data."""
    style.require_predictors(fit, 1, "animate")
    frames, fps = arguments.integer("frames", frames, 2), arguments.real("fps", fps)
    if as_path(path).suffix.lower() != ".gif":
        raise LoessError(f"animate writes a GIF, so {path} must end in .gif")
    if ax is None:
        ax = style.new_figure(6.4, 4.2).add_subplot()
    used, grid = style.used_rows(fit), fit.grid(400)
    smooth = fit.predict(grid, extrapolate=True)
    behind_a_curve(ax, fit.x[used], fit.y[used], smooth, "#999999")
    style.label(ax, ax.get_xlabel() or fit.names[0], ax.get_ylabel() or fit.y_name)
    ax.set_title(
        f"Local fits: degree {fit.options.degree}, {fit.neighbors} nearest points", loc="left"
    )
    ax.set(xlim=ax.get_xlim(), ylim=ax.get_ylim())
    x, along = style.on_axis(fit.x[used]), style.on_axis(grid)
    y, weights = fit.y[used], (fit.weights * fit.robust)[used]

    images = []
    for stop in np.linspace(0, len(grid) - 1, frames).astype(int):
        artists = _window(ax, fit, x, y, weights, float(along[stop]))
        artists += ax.plot(along[: stop + 1], smooth[: stop + 1], color=style.BLUE, lw=2.2)
        artists += ax.plot(along[stop], smooth[stop], "o", color=style.BLUE, ms=7, mec="white")
        buffer = io.BytesIO()
        figure = ax.figure.figure
        figure.savefig(buffer, format="png", dpi=100)
        figure.set_layout_engine("none")  # so that the axes stand still
        images.append(Image.open(buffer).convert("RGB"))
        for artist in artists:
            artist.remove()
    durations = [1000 / fps] * (frames - 1) + [1500]
    with atomic_write(path) as file:
        images[0].save(
            file, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0
        )


def _window(ax: Axes, fit: LoessFit, x: Floats, y: Floats, weights: Floats, at: float) -> list[Any]:
    """Draw the neighbourhood of one point, and the polynomial fitted there."""
    radius = np.partition(np.abs(x - at), fit.neighbors - 1)[fit.neighbors - 1]
    radius = radius * np.sqrt(max(1, fit.span)) or 1e-9 * np.ptp(x)
    u = (x - at) / radius
    weights = weights / weights.max() * np.clip(1 - np.abs(u) ** 3, 0, 1) ** 3
    inside = np.flatnonzero(weights > 0)
    shown = inside[:: 1 + len(inside) // _MOST_DOTS]
    size = 55 * max(1, len(shown) / 40) ** -0.4
    artists: list[Any] = [
        ax.axvspan(at - radius, at + radius, color=style.ORANGE, alpha=0.08, lw=0),
        ax.scatter(
            x[shown], y[shown], size * weights[shown], style.ORANGE, lw=0, alpha=0.8, zorder=2
        ),
    ]
    if inside.size:
        degree = min(fit.options.degree, len(np.unique(u[inside])) - 1)
        root = np.sqrt(weights[inside])
        coefficients = polynomial.polyfit(u[inside], y[inside], degree, w=root, full=True)[0]
        across = np.linspace(max(-1, u.min()), min(1, u.max()), 50)
        heights = polynomial.polyval(across, coefficients)
        artists += ax.plot(at + radius * across, heights, color=style.ORANGE, lw=1.8)
    return artists
