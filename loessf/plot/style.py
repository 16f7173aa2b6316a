"""What the pictures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from loessf.model.fit import LoessFit
from loessf.support.errors import LoessError

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREY = "#0072B2", "#D55E00", "#555555"


def new_figure(width: float, height: float) -> Figure:
    """One for a file, which needs no screen."""
    return Figure((width, height), layout="constrained")


def new_axes(columns: int = 1, size: tuple[float, float] = (6.4, 4.2)) -> Any:
    from matplotlib import pyplot  # only now, since it starts a backend

    return pyplot.subplots(1, columns, figsize=size, layout="constrained")[1]


def round_levels(low: float, high: float) -> Sequence[float]:
    return MaxNLocator(12).tick_values(low, high)


def label(ax: Axes, x: str, y: str) -> None:
    # A dollar sign in a column's name is not mathematics.
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(locator := axis.get_major_locator(), dates.AutoDateLocator):
            axis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]


def dots(ax: Axes, x: NDArray[Any], y: NDArray[Any], color: Any = GREY) -> None:
    """A scatter that gets finer and fainter as it gets denser."""
    crowding = max(1.0, len(x) / 150)
    ax.plot(
        x,
        y,
        "o",
        color=color,
        markersize=max(1, 4.2 * crowding**-0.2),
        markeredgewidth=0,
        alpha=max(0.03, 0.7 * crowding**-0.25),
        rasterized=len(x) > 5000,
    )


def require_predictors(fit: LoessFit, count: int, picture: str) -> None:
    if not isinstance(fit, LoessFit):
        raise LoessError(f"{picture} takes the result of loess(), not {type(fit).__name__}")
    if count and len(fit.names) != count:
        raise LoessError(
            f"{picture} needs a fit with {count} predictor{'s' * (count > 1)}, not "
            f"{len(fit.names)}; curve takes one, contours two, and diagnostics any number"
        )


def used_rows(fit: LoessFit) -> NDArray[np.bool_]:
    return ~np.isnan(fit.residuals)
