"""--plot. Importing this needs matplotlib."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from loessf import plot
from loessf.cli.batches import Columns, Fits, Smooth
from loessf.cli.decompositions import Groups, Times
from loessf.cli.results import band_options
from loessf.model.fit import LoessFit
from loessf.plot import checks, clock, panels, scatter, style, surfaces
from loessf.plot.components import draw_parts, size_for
from loessf.plot.coverage import covered_heights
from loessf.support.errors import LoessError
from loessf.support.files import atomic_write

if TYPE_CHECKING:  # loessf.plot must be the first to miss matplotlib, since it says what to do
    from matplotlib.axes import Axes

_MOST_PANELS = 36
_MOST_DECOMPOSITIONS = 12


class _Picture(NamedTuple):
    response: str
    name: str
    draw: Callable[..., object]  # on an Axes; a curve takes a colour and a label too


def file_type(path: str, animated: bool = False) -> str:
    kind = Path(path).suffix[1:].lower()
    if kind not in (("png", "pdf", "svg", "jpg", "jpeg", "eps") + ("gif",) * animated):
        raise LoessError(
            f"--plot {path} must end in .png, .pdf, .svg, .jpg or .eps; or in .gif, for an "
            "animation of one fit to one predictor"
        )
    return kind


def require_few(fits: int, overlay: bool = False) -> None:
    if overlay and fits > len(style.COLORS):
        panels_do = "; without it, each gets a panel" * (fits <= _MOST_PANELS)
        most = len(style.COLORS)
        raise LoessError(f"--overlay shows at most {most} curves, and there are {fits}{panels_do}")
    if fits > _MOST_PANELS:
        raise LoessError(f"--plot shows at most {_MOST_PANELS} fits, and there are {fits}")


def draw_fits(made: Fits, options: argparse.Namespace, clocks: Sequence[bool]) -> None:
    """A curve for one predictor, contours for two, and the diagnostics for more.

    `clocks` says of each predictor whether it holds times of day or durations.
    """
    fits = {(y, group): fit for y, groups in made.groups.items() for group, fit in groups.items()}
    first, asked = made.first(), band_options(options)
    if file_type(options.plot, animated=True) == "gif":
        ax = style.new_figure(6.4, 4.2).add_subplot()
        _show_clocks(ax, clocks)
        _caption(ax.figure, [ax], options)
        plot.animate(first, options.plot, ax)
        return
    one_span = len({fit.span for fit in fits.values()}) == 1
    method = f"loess, span {first.span:.3g}" if one_span else "loess"
    names = {
        key: _name(*key, len(made.groups)) + f" (span {fit.span:.3g})" * (not one_span)
        for key, fit in fits.items()
    }
    if len(first.names) > 2:
        return _draw_diagnostics(fits, names, method, options)
    if len(first.names) == 2:
        return _draw_surfaces(fits, names, method, options, clocks)
    curves = [
        _Picture(
            key[0], names[key], partial(plot.curve, fit, clusters=made.clusters_of(*key), **asked)
        )
        for key, fit in fits.items()
    ]
    method += f", with a {style.band_name(clusters=made.clusters, **asked)}"
    response = _sole(list(made.groups)) or "change" * (options.interval == "slope")
    labels = first.names[0], surfaces.y_label(first, response, options.interval)
    _draw_curves(curves, method, labels, options, clocks)


def draw_lowess(
    x: Columns,
    y: Columns,
    smooths: Mapping[str, Smooth],
    options: argparse.Namespace,
    clocks: Sequence[bool],
) -> None:
    ((x_name, points),), method = x.items(), f"LOWESS, f {options.f:.3g}"

    def draw(response: str, rows: Any, ax: Axes, color: Any = None, label: str = method) -> None:
        fitted = smooths[response].fitted
        rows = rows[~np.isnan(fitted[rows])]
        rows = rows[np.argsort(points[rows], kind="stable")]
        scatter.behind_a_curve(ax, points[rows], y[response][rows], fitted[rows], color)
        ax.plot(points[rows], fitted[rows], color=color or style.BLUE, lw=2, label=label, zorder=3)
        style.label(ax, x_name, response)
        style.legend(ax, len(rows))

    curves = [
        _Picture(response, _name(response, group, len(smooths)), partial(draw, response, rows))
        for response, smooth in smooths.items()
        for group, rows in smooth.groups.items()
    ]
    _draw_curves(curves, method, (x_name, _sole(list(smooths))), options, clocks)


def draw_components(
    x: Times, found: Mapping[str, Groups], options: argparse.Namespace, clocks: Sequence[bool]
) -> None:
    """Each decomposition is a stack of axes, and the stacks are in a grid."""
    every = {(y, group): each for y, groups in found.items() for group, each in groups.items()}
    if len(every) > _MOST_DECOMPOSITIONS:
        most = _MOST_DECOMPOSITIONS
        raise LoessError(f"--plot shows at most {most} decompositions, and there are {len(every)}")
    rows, columns = panels.grid_shape(len(every))
    width, height = size_for(2 + max(len(each.parts.periods) for each in every.values()))
    figure = style.new_figure(width * (1 + 0.7 * (columns - 1)), height * rows)
    stacks = figure.subfigures(rows, columns, squeeze=False).ravel()
    for (key, (own, timeline, parts)), stack in zip(every.items(), stacks, strict=False):
        axes = stack.subplots(2 + len(parts.periods), sharex=True)
        _show_clocks(axes[-1], clocks)
        pairs = (x.name, options.xlabel), (key[0], options.ylabel)
        x_name, y_name = (usual if given is None else given for usual, given in pairs)
        others = parts.trend, parts.remainder, parts.weights
        draw_parts(axes, x.shown[own], timeline, parts.seasons, *others, (x_name, y_name))
        if len(every) > 1:
            stack.suptitle(_name(*key, len(found)), parse_math=False)
    if options.title is not None:
        figure.suptitle(options.title, parse_math=False)
    _write(figure, options.plot)


def _sole(responses: list[str]) -> str:
    """Several are named by their panels or their legend, and not on the axis."""
    return responses[0] if len(responses) == 1 else ""


def _name(response: str, group: Any, responses: int) -> str:
    labels = ", ".join(group) if isinstance(group, tuple) else group
    return response if group is None else f"{response}: " * (responses > 1) + labels


def _show_clocks(ax: Axes, clocks: Sequence[bool]) -> None:
    for axis, wanted in zip((ax.xaxis, ax.yaxis), clocks, strict=False):
        if wanted:
            clock.show_clock(axis)


def _draw_curves(
    curves: list[_Picture],
    method: str,
    labels: tuple[str, str],
    options: argparse.Namespace,
    clocks: Sequence[bool],
) -> None:
    if len(curves) > 1 and not options.overlay:
        figure, axes = _in_panels(curves, clocks)
        for ax in axes:
            ax.get_legend().remove()
        return _save_panels(figure, axes, curves, method, labels, options)
    figure = style.new_figure(7.6 if options.overlay else 6.4, 4.4)
    ax = figure.add_subplot()
    _show_clocks(ax, clocks)
    if options.overlay:
        for curve, color in zip(curves, style.COLORS, strict=False):
            curve.draw(ax, color=color, label="curve")
        scatter.fade(ax)
        style.legend_beside(ax, [curve.name for curve in curves])
        ax.set_title(method, loc="left", size="medium")
    else:
        curves[0].draw(ax)
    style.label(ax, *labels)
    _save(figure, [ax], options)


def _draw_surfaces(
    fits: Mapping[tuple[str, Any], LoessFit],
    names: Mapping[tuple[str, Any], str],
    method: str,
    options: argparse.Namespace,
    clocks: Sequence[bool],
) -> None:
    """The groups of a response share their colours, where their heights are alike."""
    grids = {key: covered_heights(fit) for key, fit in fits.items()}
    ranges = {key: (z.min(), z.max()) for key, (*_, z) in grids.items()}
    shared = len({response for response, _ in fits}) == 1 and panels.are_alike([*ranges.values()])

    def draw(key: tuple[str, Any], ax: Axes) -> None:
        peers = [ends for other, ends in ranges.items() if other[0] == key[0]]
        levels = style.round_levels(np.ravel(peers if panels.are_alike(peers) else ranges[key]))
        filled.append(surfaces.draw_contours(fits[key], grids[key], levels, ax))
        if not shared:
            surfaces.add_colorbar(filled[-1], [ax], "")

    filled: list[Any] = []
    pictures = [_Picture(key[0], names[key], partial(draw, key)) for key in fits]
    response = pictures[0].response
    if len(fits) == 1:
        ax = style.new_figure(6.4, 4.8).add_subplot(title=method)
        _show_clocks(ax, clocks)
        pictures[0].draw(ax)
        surfaces.add_colorbar(filled[0], [ax], response)
        return _save(ax.figure, [ax], options)
    figure, axes = _in_panels(pictures, clocks)
    if shared:
        surfaces.add_colorbar(filled[0], axes, response)
    elif response == pictures[-1].response:
        method = f"{response} by {method}"
    _save_panels(figure, axes, None, method, next(iter(fits.values())).names, options)


def _draw_diagnostics(
    fits: Mapping[tuple[str, Any], LoessFit],
    names: Mapping[tuple[str, Any], str],
    method: str,
    options: argparse.Namespace,
) -> None:
    figure = style.new_figure(11, 3.6 * len(fits))
    strips = figure.subfigures(len(fits), squeeze=False).ravel()
    for (key, fit), strip in zip(fits.items(), strips, strict=True):
        checks.draw_diagnostics(fit, key[0], strip.subplots(1, 3))
        if len(fits) > 1:
            strip.suptitle(names[key], parse_math=False)
    _caption(figure, [], options)
    _entitle(figure, method, options)
    _write(figure, options.plot)


def _in_panels(pictures: list[_Picture], clocks: Sequence[bool]) -> tuple[Any, list[Any]]:
    figure, axes = panels.grid_of_axes(len(pictures))
    for picture, ax in zip(pictures, axes, strict=True):
        _show_clocks(ax, clocks)
        picture.draw(ax)
        ax.set(xlabel="", ylabel="")
        panels.name_panel(ax, picture.name, len(axes))
    return figure, axes


def _save_panels(
    figure: Any,
    axes: list[Axes],
    curves: list[_Picture] | None,
    method: str,
    labels: Sequence[str],
    options: argparse.Namespace,
) -> None:
    """Failing a scale for all the `curves`, the groups of each response may have one."""
    shared = {name: panels.share_if_alike(axes, name) for name in "xy"}
    for name in filter(shared.get, shared):
        panels.hide_inner_ticks(axes, name)
    if curves and not shared["y"]:
        for response in dict.fromkeys(curve.response for curve in curves):
            own = [ax for ax, curve in zip(axes, curves, strict=True) if curve.response == response]
            panels.share_if_alike(own, "y")
        method += "; the scales of y differ"
    _entitle(figure, method, options)
    given = options.xlabel, options.ylabel
    panels.label_once(figure, *(a if b is None else b for a, b in zip(labels, given, strict=True)))
    _write(figure, options.plot)


def _entitle(figure: Any, method: str, options: argparse.Namespace) -> None:
    figure.suptitle("\n".join(filter(None, [options.title, method])), parse_math=False)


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
    _write(figure, options.plot)


def _write(figure: Any, path: str) -> None:
    with atomic_write(path) as file:
        figure.savefig(file, format=file_type(path), dpi=150)
