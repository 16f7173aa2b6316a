"""--plot. Importing this needs matplotlib."""

import argparse
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from loessf import plot
from loessf.cli.batches import Columns, Fits, Smooth
from loessf.cli.results import band_options
from loessf.model.fit import LoessFit
from loessf.plot import style
from loessf.plot.coverage import covered_heights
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


def require_few(fits: int) -> None:
    if fits > _MOST_PANELS:
        raise LoessError(f"--plot shows at most {_MOST_PANELS} fits, and there are {fits}")


def draw_fits(made: Fits, options: argparse.Namespace) -> None:
    """A curve for one predictor, contours for two, and the diagnostics for more."""
    fits, asked = made.groups, band_options(options)
    every = [fit for groups in fits.values() for fit in groups.values()]
    d = len(every[0].names)
    if file_type(options.plot, animated=True) == "gif":
        ax = style.new_figure(6.4, 4.2).add_subplot()
        _caption(ax.figure, [ax], options)
        plot.animate(every[0], options.plot, ax)
        return
    figure, panels = _panels(len(every), wide=d > 2)
    if d == 1 and len(every) > 1:
        about = f"Loess with a {style.band_name(clusters=made.clusters, **asked)}"
        figure.supxlabel(about, size="medium")
    axes = []
    for response, groups in fits.items():
        # Groups are to be compared, so they share their scales.
        first, levels = None, _common_levels(groups) if d == 2 and len(groups) > 1 else 12
        for (group, fit), panel in zip(groups.items(), panels, strict=False):
            if len(every) > 1:
                name = fit.y_name if group is None else _title(group)
                panel.suptitle(f"{name} (span {fit.span:.3g})", parse_math=False)
            if d == 1:
                ax = panel.add_subplot(sharex=first, sharey=first)
                axes.append(
                    plot.curve(fit, ax, clusters=made.clusters_of(response, group), **asked)
                )
                first = first or ax
                if len(every) > 1:  # no room in a small panel
                    ax.get_legend().remove()
            elif d == 2:
                axes.append(plot.contours(fit, panel.subplots(), levels=levels))
            else:
                plot.diagnostics(fit, panel.subplots(1, 3))
    _save(figure, axes, options)


def draw_lowess(
    x: Columns, y: Columns, smooths: Mapping[str, Smooth], options: argparse.Namespace
) -> None:
    figure, panels = _panels(sum(len(smooth.groups) for smooth in smooths.values()))
    ((x_name, points),), axes = x.items(), []
    for response, smooth in smooths.items():
        first = None
        for (group, rows), panel in zip(smooth.groups.items(), panels, strict=False):
            rows = rows[~np.isnan(smooth.fitted[rows])]
            rows = rows[np.argsort(points[rows], kind="stable")]
            if group is not None:
                panel.suptitle(_title(group), parse_math=False)
            ax = panel.add_subplot(sharex=first, sharey=first)
            dots(ax, points[rows], y[response][rows])
            ax.plot(points[rows], smooth.fitted[rows], color=style.BLUE, linewidth=2)
            style.label(ax, x_name, response)
            first = first or ax
            axes.append(ax)
    _save(figure, axes, options)


def _panels(count: int, wide: bool = False) -> tuple[Any, Any]:
    """A figure, and an iterator over its parts."""
    columns = 1 if wide else math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    width, height = (11, 3.6) if wide else (6.4, 4.4) if count == 1 else (4.4, 3.3)
    figure = style.new_figure(width * columns, height * rows)
    return figure, iter(figure.subfigures(rows, columns, squeeze=False).ravel())


def _title(group: Any) -> str:
    return ", ".join(group) if isinstance(group, tuple) else str(group)


def _common_levels(fits: Mapping[Any, LoessFit]) -> Any:
    heights = np.concatenate([covered_heights(fit)[2].compressed() for fit in fits.values()])
    margin = 0 if np.ptp(heights) else 1
    return style.round_levels(heights.min() - margin, heights.max() + margin)


def _caption(figure: Any, axes: list[Any], options: argparse.Namespace) -> None:
    """The diagnostics' axes keep their own labels, and the user's go around them."""
    if options.title is not None:
        figure.suptitle(options.title, parse_math=False)
    for name in ("xlabel", "ylabel"):
        if (text := getattr(options, name)) is not None:
            setters = [getattr(ax, f"set_{name}") for ax in axes] or [getattr(figure, f"sup{name}")]
            for setter in setters:
                setter(text, parse_math=False)


def _save(figure: Any, axes: list[Any], options: argparse.Namespace) -> None:
    _caption(figure, axes, options)
    with atomic_write(options.plot) as file:
        figure.savefig(file, format=file_type(options.plot), dpi=150)
