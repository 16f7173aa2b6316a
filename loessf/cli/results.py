"""The columns that fit and predict add to a table."""

import argparse
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.cli.batches import Columns, Fits, Labels
from loessf.model.fit import LoessFit
from loessf.model.inference.bands import KINDS, NOISES
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn
from loessf.tables.table import Table
from loessf.tables.texts import Column


def add_interval_options(parser: Any) -> None:
    parser.add_argument("--level", type=_level, default=0.95, help="of the intervals (0.95)")
    parser.add_argument(
        "--interval", choices=KINDS, default=KINDS[0], help="their kind (confidence)"
    )
    parser.add_argument("--noise", choices=NOISES, help="ar1 suits a time series (independent)")
    parser.add_argument("--simultaneous", action="store_true", help="hold the whole curve at once")
    parser.add_argument(
        "--extrapolate", action="store_true", help="predict outside the data's range"
    )


def _level(text: str) -> float:
    try:
        if 0 < float(text) < 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be between 0 and 1, such as 0.95, not {text!r}")


def named(results: Mapping[str, Iterable[tuple[str, Floats]]]) -> list[Column]:
    """With several responses, each column starts with the name of its own."""
    return [
        (f"{response}_{name}" if len(results) > 1 else name, values)
        for response, columns in results.items()
        for name, values in columns
    ]


def at_data(
    fits: Fits, x: Columns, y: Columns, labels: Labels, options: argparse.Namespace
) -> list[Column]:
    """The results for each row that the fits were made from."""
    return _columns_of(
        fits.bands(x, labels, own=True, **_interval(options, True)), y, fits, options
    )


def at_table(
    fits: Fits, table: Table, x: Mapping[str, str], labels: Labels, options: argparse.Namespace
) -> list[Column]:
    """The results for each row of another table. `x` gives its column for each predictor."""
    z = {name: table.values(column, allow_dates=True) for name, column in x.items()}
    try:
        bands = fits.bands(z, labels, own=False, **_interval(options))
    except LoessError as error:
        raise LoessError(re.sub(r"\bz\b(?!')", lambda _: table.source, str(error))) from None
    y, taken = {}, set(map(table.position, x.values()))
    for response in filter(table.has, fits.groups):
        try:
            if table.position(response) not in taken or not options.no_header:
                y[response] = table.values(response)
        except LoessError as error:
            warn(f"there are no residuals, because of {error}")
    return _columns_of(bands, y, fits, options)


def on_grid(
    fits: Fits, by: Sequence[str], options: argparse.Namespace
) -> tuple[Labels, Columns, list[Column]]:
    """The grid's labels and points, and the results there. Each group has its own range."""
    groups = list(dict.fromkeys(group for each in fits.groups.values() for group in each))
    grids = [
        _grid([each[group] for each in fits.groups.values() if group in each], options.grid)
        for group in groups
    ]
    names, size = fits.first().names, len(grids[0][0])
    z = {name: np.concatenate([grid[j] for grid in grids]) for j, name in enumerate(names)}
    labels: Labels = {
        name: np.repeat(np.array(column, object), size).tolist()
        for name, column in zip(by, label_columns(groups, len(by)), strict=True)
    }
    # One response may cover less of the grid than another.
    bands = fits.bands(z, labels, own=False, **_interval(options, len(fits.groups) == 1))
    return labels, z, _columns_of(bands, {}, fits, options)


def label_columns(groups: Sequence[Any], count: int) -> list[Sequence[str]]:
    """The groups of several columns are tuples."""
    return [groups][:count] if count < 2 else list(zip(*groups, strict=True))


def _grid(fits: list[LoessFit], num: int) -> list[NDArray[Any]]:
    """The columns of a grid over the ranges of all these fits."""
    if len(fits) == 1:
        return _columns(fits[0].grid(num))
    size = len(fits[0].grid(num))  # which also refuses one that is too large
    corners = [_columns(fit.grid(2)) for fit in fits]
    axes = []
    for ends in map(np.concatenate, zip(*corners, strict=True)):
        low, high = ends.min(), ends.max()
        shares = np.linspace(0, 1, num)
        axes.append(np.where(shares < 1, low + (high - low) * shares, high))
    return [axis.reshape(size) for axis in np.meshgrid(*axes, indexing="ij")]


def _columns(points: NDArray[Any]) -> list[NDArray[Any]]:
    columns = points.reshape(len(points), -1).T
    return [np.array(list(column)) if column.dtype == object else column for column in columns]


def band_options(options: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `interval` that a plot takes too."""
    asked = {name: getattr(options, name) for name in ("level", "noise", "simultaneous")}
    return asked | {"kind": options.interval}


def _interval(options: argparse.Namespace, extrapolate: bool = False) -> dict[str, Any]:
    extrapolate = extrapolate or options.extrapolate
    return band_options(options) | {"extrapolate": extrapolate}


def _columns_of(
    bands: dict[str, Floats], y: Columns, fits: Fits, options: argparse.Namespace
) -> list[Column]:
    results: dict[str, list[tuple[str, Floats]]] = {}
    for response, (fit, *limits) in bands.items():
        if options.interval != "slope":
            residuals = y.get(response, np.nan) - fit
            names: Any = "fitted", "residual", "se", "lower", "upper"
            results[response] = list(zip(names, [fit, residuals, *limits], strict=True))
            continue
        predictors, results[response] = fits.first().names, []
        for j, predictor in enumerate(predictors):
            names = [
                n + f"_{predictor}" * (len(predictors) > 1)
                for n in ("slope", "se", "lower", "upper")
            ]
            parts = (part.reshape(len(part), len(predictors))[:, j] for part in (fit, *limits))
            results[response] += zip(names, parts, strict=True)
    return named(results)
