"""Several pictures side by side, with what they have in common said once."""

import math
import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from loessf.plot import style

_LEAST_SHARE = 1 / 3  # of a common axis, that each panel must fill
_MARGIN = 0.7  # inches, for the labels and the legend


def grid_shape(count: int) -> tuple[int, int]:
    """The rows and the columns, for so many pictures."""
    columns = math.ceil(math.sqrt(count))
    return math.ceil(count / columns), columns


def grid_of_axes(count: int) -> tuple[Figure, list[Axes]]:
    rows, columns = grid_shape(count)
    width, height = (4.2, 3.1) if count < 5 else (3.3, 2.4) if count < 13 else (2.6, 1.9)
    figure = style.new_figure(width * columns + _MARGIN, height * rows + _MARGIN)
    places = figure.add_gridspec(rows, columns)
    return figure, [figure.add_subplot(places[i]) for i in range(count)]


def are_alike(ranges: Sequence[Sequence[float]]) -> bool:
    """Whether one scale would suit all these, each a low and a high end."""
    whole = max(high for _, high in ranges) - min(low for low, _ in ranges)
    return all(high - low >= _LEAST_SHARE * whole for low, high in ranges)


def share_if_alike(axes: Sequence[Axes], name: str) -> bool:
    """The axis "x" or "y" of panels that are drawn already."""
    limits = [getattr(ax, f"get_{name}lim")() for ax in axes]
    if not are_alike(limits):
        return False
    for ax in axes[1:]:
        getattr(ax, f"share{name}")(axes[0])
    lows, highs = zip(*limits, strict=True)
    getattr(axes[0], f"set_{name}lim")(min(lows), max(highs))
    return True


def hide_inner_ticks(axes: Sequence[Axes], name: str) -> None:
    """Their labels, on an axis that the whole grid shares."""
    _, columns = grid_shape(len(axes))
    for i, ax in enumerate(axes):
        if i + columns < len(axes) if name == "x" else i % columns:
            axis = getattr(ax, f"{name}axis")
            axis.set_tick_params(label1On=False)
            axis.get_offset_text().set_visible(False)


def name_panel(ax: Axes, name: str, count: int) -> None:
    room = 44 if count < 5 else 34 if count < 13 else 26  # characters
    lines = textwrap.wrap(name, room, max_lines=3, placeholder="\u2026")
    ax.set_title("\n".join(lines), size="medium", parse_math=False)


def label_once(figure: Figure, x: str, y: str) -> None:
    for setter, text in ((figure.supxlabel, x), (figure.supylabel, y)):
        if text:
            setter(text, size="large", parse_math=False)
