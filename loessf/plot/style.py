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
from loessf.support.arguments import Floats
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


def band_name(level: float, kind: str, noise: str | None, clusters: Any, simultaneous: bool) -> str:
    under = {"unequal": ", unequal noise", "ar1": ", AR(1) noise"}.get(noise or "", "")
    name = f"{100 * level:g}% {'simultaneous ' * simultaneous}{kind.replace('slope', 'confidence')}"
    return f"{name} band{under if clusters is None else ', clustered noise'}"


def label(ax: Axes, x: str, y: str) -> None:
    # A dollar sign in a column's name is not mathematics.
    ax.set_xlabel(x, parse_math=False)
    ax.set_ylabel(y, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(locator := axis.get_major_locator(), dates.AutoDateLocator):
            locator.maxticks = dict.fromkeys(locator.maxticks, 8)  # or labels touch in a panel
            locator.minticks = 3
            ends = on_axis(np.array(["1900-01-01", "1900-01-02"], "M8[D]"))  # strptime's for no day
            low, high = axis.get_data_interval()
            dated = not ends[0] <= low <= high < ends[1]
            formatter = dates.ConciseDateFormatter(locator, show_offset=dated)  # type: ignore[no-untyped-call]
            axis.set_major_formatter(formatter)


def typed(column: NDArray[Any]) -> NDArray[Any]:
    """Numbers or dates, from a column of an array that may mix the two."""
    return np.array(list(column)) if column.dtype == object else column


def on_axis(values: NDArray[Any]) -> Floats:
    """Matplotlib's numbers for dates."""
    return dates.date2num(values) if values.dtype.kind == "M" else values  # type: ignore[no-untyped-call]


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
