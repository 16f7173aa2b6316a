"""A few far points, which would flatten the curve if the axis made room for them."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from loessf.support.arguments import Floats

_FEW = 0.02  # of the points, at each end; but up to _SOME of a small sample
_SOME, _ROWS_FOR_EACH = 3, 10
_GAIN = 2  # times as tall must the rest become, for clipping to be worth it
_NOTE = "far points"  # the gid of the text that counts them


def are_far(y: Floats, curve: Floats) -> NDArray[np.bool_]:
    """Farther from the curve and the bulk of the points than those two are tall."""
    known = y[np.isfinite(y)]
    few = max(math.floor(_FEW * len(known)), min(_SOME, len(known) // _ROWS_FOR_EACH))
    if not few:
        return np.zeros(len(y), bool)
    bulk = np.partition(known, [few, -1 - few])[[few, -1 - few]]
    if bulk[0] == bulk[1]:  # as with rare events, which are what there is to see
        return np.zeros(len(y), bool)
    shown = np.append(bulk, curve[np.isfinite(curve)])
    low, high = shown.min(), shown.max()
    far: NDArray[np.bool_] = (y < low - (high - low)) | (y > high + (high - low))
    rest = np.append(shown, y[~far & np.isfinite(y)])
    return far & (np.ptp(known) > _GAIN * np.ptp(rest))


def at_the_edge(ax: Axes, x: Floats, y: Floats, above: NDArray[np.bool_], color: Any) -> None:
    """Marks far points where they leave the axes, and says how many do."""
    for marker, rows in (("^", above), ("v", ~above)):
        if rows.any():
            ax.add_artist(_FarPoints(x[rows], y[rows], marker, color))
    if not any(text.get_gid() == _NOTE for text in ax.texts):
        ax.annotate(
            "",
            (1, 1),
            (0, -7),
            "axes fraction",
            "offset points",
            ha="right",
            va="top",
            size="small",
            color="0.25",
            gid=_NOTE,
        )
    _count(ax)


class _FarPoints(Line2D):
    """They follow the limits, which other curves, shared axes or a zoom may yet change."""

    def __init__(self, x: Floats, y: Floats, marker: str, color: Any) -> None:
        super().__init__(x, y, linestyle="", marker=marker, ms=5, mew=0, color=color, clip_on=False)
        self.set_in_layout(False)
        self.places, self.heights = x, y

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        seen = np.clip(self.places, *sorted(ax.get_xlim())) == self.places
        self.set_data(self.places[seen], np.clip(self.heights[seen], *sorted(ax.get_ylim())))
        _count(ax)
        super().draw(renderer)


def _count(ax: Axes) -> None:
    low, high = sorted(ax.get_ylim())
    far = [line.heights for line in ax.lines if isinstance(line, _FarPoints)]
    count = sum(np.count_nonzero((y < low) | (y > high)) for y in far)
    for note in (text for text in ax.texts if text.get_gid() == _NOTE):
        note.set_text(f"{count:,} outlier{'s' * int(count > 1)} clipped" if count else "")
