"""The fit itself: a curve for one predictor, contours for two."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.contour import ContourSet
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from loessf.inputs.types import Labels
from loessf.model.fit import LoessFit
from loessf.model.inference.bands import IntervalKind, NoiseKind
from loessf.model.kd import KDTree
from loessf.plot import scatter, style
from loessf.plot.coverage import covered_heights
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

if TYPE_CHECKING:
    from matplotlib.typing import ColorType


def curve(
    fit: LoessFit,
    ax: Axes | None = None,
    *,
    level: float | None = 0.95,
    kind: IntervalKind = "confidence",
    color: "ColorType | None" = None,
    label: str | None = None,
    noise: NoiseKind | None = None,
    clusters: Labels | None = None,
    simultaneous: bool = False,
    weights: float | None = None,
) -> Axes:
    """The data, the curve and its band; no band if `level` is None.

    The band is that of `LoessFit.interval`. With kind="slope", the slope is drawn in their place.

    To compare fits, draw them on one `ax`, each with a `color` and a `label`.
    """
    style.require_predictors(fit, 1, "curve")
    ax = ax or style.new_axes()
    grid = fit.grid(400)
    slope = kind == "slope"
    band = None
    if level is None:
        heights = (fit.gradient if slope else fit.predict)(grid, extrapolate=True)
    else:  # one call, so that a doubt about the curve is raised once
        band = fit.interval(
            grid, level, kind, extrapolate=True, noise=noise, clusters=clusters,
            simultaneous=simultaneous, weights=weights,
        )  # fmt: skip
        heights = band.fit
    if slope:
        ax.axhline(0, color=style.GREY, linewidth=0.8)
    else:
        held = heights if band is None else np.append(band.lower, band.upper)
        scatter.behind_a_curve(ax, fit.x, fit.y, held, color)
    color = style.BLUE if color is None else color
    name = label or f"loess, span {fit.span:.3g}"
    ax.plot(grid, heights, color=color, linewidth=2, label=name, zorder=3)
    if band is not None and level is not None:
        about = None if label else style.band_name(level, kind, noise, clusters, simultaneous)
        ax.fill_between(
            grid, band.lower, band.upper, color=color, alpha=0.2, lw=0, label=about, zorder=2.5
        )
    style.label(ax, fit.names[0], y_label(fit, fit.y_name, kind))
    style.legend(ax, fit.n)
    return ax


def y_label(fit: LoessFit, response: str, kind: str) -> str:
    per = "day" if fit.x.dtype.kind == "M" else fit.names[0]
    return f"{response} per {per}" if kind == "slope" else response


def contours(
    fit: LoessFit, ax: Axes | None = None, *, cells: bool = False, levels: int | ArrayLike = 12
) -> Axes:
    """Filled contours of a surface in two predictors, with the data, and with `cells` the tree.

    What is far from the data is left blank, and has no part in the scale of colours.
    """
    style.require_predictors(fit, 2, "contours")
    if cells and fit.kd is None:
        raise LoessError("the direct surface has no cells; fit with surface='interpolate'")
    ax = ax or style.new_axes(size=(6.4, 5))
    surface = covered_heights(fit)
    if isinstance(levels, int | np.integer):
        levels = style.round_levels(surface[2], int(levels))
    add_colorbar(draw_contours(fit, surface, levels, ax), [ax], fit.y_name)
    if cells and fit.kd is not None:
        rim = withStroke(linewidth=1.8, foreground=style.GREY)
        ax.add_collection(
            PolyCollection(
                _outlines(fit.kd),
                facecolor="none",
                edgecolor="white",
                lw=1,
                zorder=3,
                path_effects=[rim],
            )
        )
    return ax


def draw_contours(
    fit: LoessFit, surface: tuple[Any, Any, Any], levels: ArrayLike, ax: Axes
) -> ContourSet:
    """`surface` is the fit's `covered_heights`."""
    u, v, heights = surface
    filled = ax.contourf(u, v, heights, levels=levels, cmap="viridis")
    lines = [level for level in filled.levels if heights.min() < level < heights.max()]
    if lines:
        ax.contour(u, v, heights, levels=lines, colors="white", linewidths=0.4, alpha=0.5)
    limits = ax.get_xlim(), ax.get_ylim()
    across, up = (style.typed(column) for column in fit.x[style.used_rows(fit)].T)
    if fit.options.distance == "great_circle":  # onto the turn that the grid is on
        across = u[0, 0] + (across - u[0, 0]) % 360
    scatter.over_colors(ax, across, up)
    ax.set(xlim=limits[0], ylim=limits[1])
    style.label(ax, *fit.names)
    return filled


def add_colorbar(filled: ContourSet, axes: list[Axes], response: str) -> None:
    axes[0].figure.colorbar(filled, ax=axes).set_label(response, parse_math=False)


def _outlines(tree: KDTree) -> list[Floats]:
    """In the axes' numbers: the tree counts dates in days from an origin of its own."""
    outlines = tree.outlines()
    for j, name in enumerate((tree.vertices.dtype.names or ())[:2]):
        if tree.vertices[name].dtype.kind == "M":
            outlines[..., j] += style.on_axis(tree.vertices[name]).min() - outlines[..., j].min()
    return list(outlines)
