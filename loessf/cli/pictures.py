"""--plot. Importing this needs matplotlib."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from loessf import plot
from loessf.cli.results import Fits
from loessf.model.bands import IntervalKind
from loessf.model.lowess import LowessFit
from loessf.plot import style
from loessf.plot.scatter import dots
from loessf.support.errors import LoessError
from loessf.support.files import atomic_write

_MOST_PANELS = 36


def file_type(path: str, animated: bool = False) -> str:
    kind = Path(path).suffix[1:].lower()
    if kind not in (("png", "pdf", "svg", "jpg", "jpeg", "eps") + ("gif",) * animated):
        raise LoessError(
            f"--plot {path} must end in .png, .pdf, .svg, .jpg or .eps; or in .gif, for an "
            "animation of one fit to one predictor"
        )
    return kind


def draw_fits(path: str, fits: Fits, level: float, kind: IntervalKind) -> None:
    """A curve for one predictor, contours for two, and the diagnostics for more."""
    some = next(iter(fits.values()))
    d = len(some.names)
    if file_type(path, animated=True) == "gif":
        plot.animate(some, path)
        return
    if len(fits) > _MOST_PANELS:
        raise LoessError(f"--plot shows at most {_MOST_PANELS} groups, and there are {len(fits)}")
    columns = math.ceil(math.sqrt(len(fits))) if d < 3 else 1
    rows = math.ceil(len(fits) / columns)
    width, height = (11, 3.6) if d > 2 else (6.4, 4.4) if len(fits) == 1 else (4.4, 3.3)
    figure = style.new_figure(width * columns, height * rows)
    if d == 1 and None not in fits:
        figure.supxlabel(f"Loess with {100 * level:g}% {kind} bands", size="medium")
    panels = figure.subfigures(rows, columns, squeeze=False).ravel()
    # Groups are to be compared, so they share their scales.
    first, levels = None, _common_levels(fits) if d == 2 and len(fits) > 1 else 12
    for panel, (group, fit) in zip(panels, fits.items(), strict=False):
        if group is not None:
            panel.suptitle(f"{group} (span {fit.span:.3g})", parse_math=False)
        if d == 1:
            ax = panel.add_subplot(sharex=first, sharey=first)
            plot.curve(fit, ax, level=level, kind=kind)
            first = first or ax
            if group is not None:  # no room in a small panel
                ax.get_legend().remove()
        elif d == 2:
            plot.contours(fit, panel.subplots(), levels=levels)
        else:
            plot.diagnostics(fit, panel.subplots(1, 3))
    _save(figure, path)


def _common_levels(fits: Fits) -> Any:
    heights = np.concatenate([fit.predict(fit.grid(40), extrapolate=True) for fit in fits.values()])
    margin = 0.02 * np.ptp(heights) or 1
    return style.round_levels(heights.min() - margin, heights.max() + margin)


def draw_lowess(path: str, fit: LowessFit, x_name: str, y_name: str) -> None:
    figure = style.new_figure(6.4, 4.4)
    ax = figure.subplots()
    dots(ax, fit.x, fit.fitted + fit.residuals)
    ax.plot(fit.x, fit.fitted, color=style.BLUE, linewidth=2)
    style.label(ax, x_name, y_name)
    _save(figure, path)


def _save(figure: Any, path: str) -> None:
    with atomic_write(path) as file:
        figure.savefig(file, format=file_type(path), dpi=150)
