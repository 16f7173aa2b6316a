"""Pictures for judging a fit."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from loessf.model.fit import LoessFit
from loessf.model.lowess.api import lowess
from loessf.model.spans.selection import Selection
from loessf.plot import style
from loessf.plot.scatter import dots, each_dot
from loessf.support.errors import LoessError, LoessWarning


def diagnostics(fit: LoessFit, ax: Axes | Sequence[Axes] | None = None) -> Any:
    """Residuals against the fit, their spread against the fit, and their normal quantiles.

    `ax` is three axes; with fewer, the first panels are drawn.
    """
    style.require_predictors(fit, 0, "diagnostics")
    ax = style.new_axes(3, (11, 3.6)) if ax is None else ax
    draw_diagnostics(fit, fit.y_name, ax)
    return ax


def draw_diagnostics(fit: LoessFit, response: str, ax: Axes | Sequence[Axes]) -> None:
    from scipy.special import ndtri

    used = style.used_rows(fit) & (fit.weights > 0)
    fitted, residuals = fit.fitted[used], fit.residuals[used] * np.sqrt(fit.weights[used])
    name = "residual" if (fit.weights[used] == 1).all() else "weighted residual"
    quantiles = ndtri((np.arange(len(residuals)) + 0.5) / len(residuals))
    panels = [
        ("Structure", fitted, residuals, f"fitted {response}", name),
        ("Spread", fitted, np.sqrt(np.abs(residuals)), f"fitted {response}", f"√|{name}|"),
        ("Normality", quantiles, np.sort(residuals), "normal quantile", name),
    ]
    for axes, (title, x, y, *labels) in zip(np.ravel(np.array(ax, object)), panels, strict=False):
        if title == "Normality":  # the line through the quartiles
            each_dot(axes, x, y)
            low, high = np.percentile(y, [25, 75])
            ends = x[[0, -1]]
            axes.plot(ends, (low + high) / 2 + ends * (high - low) / 1.349, color=style.BLUE, lw=2)
        else:
            dots(axes, x, y)
            with warnings.catch_warnings():  # a guide for the eye, whose options are not the user's
                warnings.simplefilter("ignore", LoessWarning)
                trend = lowess(x, y)
            axes.plot(trend.x, trend.fitted, color=style.BLUE, lw=2)
        if title == "Structure":
            axes.axhline(0, color=style.GREY, lw=0.8, ls="--")
        axes.set_title(title, loc="left")
        style.label(axes, *labels)


def selection(result: Selection, ax: Axes | None = None) -> Axes:
    """The criterion at each span that `select_span` tried, with its choice marked."""
    if not isinstance(result, Selection):
        raise LoessError("selection takes the result of select_span()")
    ax = ax or style.new_axes()
    table = result.table[np.isfinite(result.table[result.criterion])]
    scores = table[result.criterion]
    ax.plot(table["span"], scores, "o-", color=style.BLUE, markersize=3.5, lw=1.2)
    chosen = f"span {result.span:.3g} ({result.fit.neighbors} neighbours)"
    score = getattr(result.fit, result.criterion)  # a doubtful span may have a lower one
    ax.plot(result.span, score, "o", color=style.ORANGE, markersize=8, label=chosen)
    if table["span"][-1] > 10 * table["span"][0]:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        ax.xaxis.set_minor_formatter(NullFormatter())
    # Spans that nearly interpolate can score so badly that the minimum would look flat.
    ceiling = 4 * np.percentile(scores, 75) - 3 * scores.min()
    if scores.min() < ceiling < scores.max():
        ax.set_ylim(scores.min() - 0.05 * (ceiling - scores.min()), ceiling)
    style.label(ax, "span", result.criterion.upper())
    ax.legend(frameon=False)
    return ax
