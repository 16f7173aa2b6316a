"""What the pictures share."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from loessf.model.fit import LoessFit
from loessf.plot import clock
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREY = "#0072B2", "#D55E00", "#555555"
_OKABE_ITO = (BLUE, ORANGE, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
COLORS = (*_OKABE_ITO, "#7B3294", "#8C6D31", "#999999")
MOST_DOTS = 20_000


def new_figure(width: float, height: float) -> Figure:
    """One for a file, which needs no screen."""
    return Figure((width, height), layout="constrained")


def new_axes(columns: int = 1, size: tuple[float, float] = (6.4, 4.2)) -> Any:
    from matplotlib import pyplot  # only now, since it starts a backend

    return pyplot.subplots(1, columns, figsize=size, layout="constrained")[1]


def round_levels(heights: Floats, most: int = 12) -> Sequence[float]:
    """In steps of 1, 2 or 5 times a power of ten."""
    low, high = float(heights.min()), float(heights.max())
    margin = 0 if high - low > 1e-12 * abs(high) else abs(high) / 10 or 1
    return MaxNLocator(most + 2, steps=[1, 2, 5, 10]).tick_values(low - margin, high + margin)


def legend(ax: Axes, points: int) -> None:
    # Finding the emptiest corner takes long among many points.
    _plain(ax.legend(frameon=False, loc="best" if points < MOST_DOTS else "upper left"))


def legend_beside(ax: Axes, names: Sequence[str]) -> None:
    """With these names for the labelled curves, in turn. As a label, one such as _a is hidden."""
    box = ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    for text, name in zip(box.get_texts(), names, strict=True):
        text.set_text(textwrap.fill(name, 28))
    _plain(box)


def _plain(box: Legend) -> None:
    for text in box.get_texts():
        text.set_parse_math(False)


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
        if not isinstance(locator := axis.get_major_locator(), dates.AutoDateLocator):
            continue
        if clock.is_of_that_day(axis):
            clock.show_clock(axis)
            continue
        locator.maxticks = dict.fromkeys(locator.maxticks, 8)  # or labels touch in a panel
        locator.minticks = 3
        axis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]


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
