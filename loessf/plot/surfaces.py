"""The fit itself: a curve for one predictor, contours for two."""

from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from loessf.model.bands import IntervalKind
from loessf.model.fit import LoessFit
from loessf.plot import style
from loessf.plot.scatter import dots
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
) -> Axes:
    """The data, the curve and its band; no band if `level` is None.

    To compare fits, draw them on one `ax`, each with a `color` and a `label`.
    """
    style.require_predictors(fit, 1, "curve")
    ax = ax or style.new_axes()
    grid = fit.grid(400)
    dots(ax, fit.x, fit.y, style.GREY if color is None else color)
    color = style.BLUE if color is None else color
    name = label or f"loess, span {fit.span:.3g}"
    ax.plot(
        grid, fit.predict(grid, extrapolate=True), color=color, linewidth=2, label=name, zorder=3
    )
    if level is not None:
        band = fit.interval(grid, level, kind, extrapolate=True)
        about = None if label else f"{100 * level:g}% {kind} band"
        ax.fill_between(
            grid, band.lower, band.upper, color=color, alpha=0.2, lw=0, label=about, zorder=2.5
        )
    style.label(ax, fit.names[0], fit.y_name)
    # Finding the emptiest corner takes long among many points.
    legend = ax.legend(frameon=False, loc="best" if fit.n < 20_000 else "upper left")
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def contours(
    fit: LoessFit, ax: Axes | None = None, *, cells: bool = False, levels: int | ArrayLike = 12
) -> Axes:
    """Filled contours of a surface in two predictors, with the data, and with `cells` the tree."""
    style.require_predictors(fit, 2, "contours")
    if cells and fit.kd is None:
        raise LoessError("the direct surface has no cells; fit with surface='interpolate'")
    ax = ax or style.new_axes(size=(6.4, 5))
    side = 120 if fit.kd else 50
    grid = fit.grid(side)
    u, v = (style.typed(column).reshape(side, side) for column in grid.T)
    heights = fit.predict(grid, extrapolate=True).reshape(side, side)
    filled = ax.contourf(u, v, heights, levels=levels, cmap="viridis")
    lines = [level for level in filled.levels if heights.min() < level < heights.max()]
    if lines:
        ax.contour(u, v, heights, levels=lines, colors="white", linewidths=0.4, alpha=0.5)
    ax.figure.colorbar(filled, ax=ax).set_label(fit.y_name, parse_math=False)
    limits = ax.get_xlim(), ax.get_ylim()
    across, up = (style.typed(column) for column in fit.x[style.used_rows(fit)].T)
    if fit.options.distance == "great_circle":  # onto the turn that the grid is on
        across = u[0, 0] + (across - u[0, 0]) % 360
    dots(ax, across, up, "black", darkest=0.35)
    if cells and fit.kd is not None:
        # The outlines give a date in days from the first, which is where the axis starts.
        starts = [
            low * (axis.dtype.kind == "M") for axis, (low, _) in zip((u, v), limits, strict=True)
        ]
        outlines = list(fit.kd.outlines() + starts)
        ax.add_collection(
            PolyCollection(outlines, facecolor="none", edgecolor="white", lw=1, zorder=3)
        )
    ax.set(xlim=limits[0], ylim=limits[1])
    style.label(ax, *fit.names)
    return ax
