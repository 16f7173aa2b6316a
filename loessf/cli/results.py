"""The columns that fit and predict add to a table."""

import argparse
import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.inputs.labels import rows_by_label
from loessf.model.fit import LoessFit
from loessf.support.errors import LoessError, warn
from loessf.tables.table import Table
from loessf.tables.texts import Column

Fits = dict[Any, LoessFit]  # by group; without groups, the one key is None


def add_interval_options(parser: Any) -> None:
    parser.add_argument("--level", type=_level, default=0.95, help="of the intervals (0.95)")
    kinds = ["confidence", "prediction"]
    parser.add_argument(
        "--interval", choices=kinds, default=kinds[0], help="their kind (confidence)"
    )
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


def at_table(
    fits: Fits, table: Table, by: str | None, options: argparse.Namespace, own: bool = False
) -> list[Column]:
    """The results for each row of a table; `own` says that the fits were made from it."""
    some = next(iter(fits.values()))
    z = {name: table.values(name, allow_dates=True) for name in some.names}
    rows = rows_by_label(table.labels(by), table.rows) if by else {None: np.arange(table.rows)}
    results = np.full((4, table.rows), np.nan)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        notes = []
        for group, chosen in rows.items():
            if group in fits:
                points = {name: column[chosen] for name, column in z.items()}
                try:
                    results[:, chosen] = _band(fits[group], points, options, own)
                except LoessError as error:
                    raise LoessError(
                        re.sub(r"\bz\b(?!')", lambda _: table.source, str(error))
                    ) from None
            elif not own:
                notes.append(f"group {group!r} has no fit")
            notes += [f"{f'in group {group!r}, ' if by else ''}{item.message}" for item in caught]
            caught.clear()
    y: Any = np.nan
    try:
        y = table.values(some.y_name) if table.has(some.y_name) else y
    except LoessError as error:
        notes.append(f"there are no residuals, because of {error}")
    warn(*notes[:5], *[f"and {len(notes) - 5} more like these"] * (len(notes) > 5))
    return _named(results, y)


def on_grid(
    fits: Fits, by: str | None, options: argparse.Namespace
) -> tuple[list[Column], list[Column]]:
    """The grid's own columns, and the results there."""
    some = next(iter(fits.values()))
    grids = [fit.grid(options.grid).reshape(-1, len(some.names)) for fit in fits.values()]
    bands = [_band(fit, z, options, True) for fit, z in zip(fits.values(), grids, strict=True)]
    points = np.concatenate(grids)
    columns: list[Column] = [
        (name, np.array(list(column)) if column.dtype == object else column)
        for name, column in zip(some.names, points.T, strict=True)
    ]
    if by:
        columns.insert(0, (by, [group for group in fits for _ in grids[0]]))
    return columns, _named(np.hstack(bands), np.nan)


def _band(fit: LoessFit, z: Any, options: argparse.Namespace, extrapolate: bool) -> NDArray[Any]:
    band = fit.interval(
        z, options.level, options.interval, extrapolate=extrapolate or options.extrapolate
    )
    return np.array([band.fit, band.se, band.lower, band.upper])


def _named(results: NDArray[Any], y: Any) -> list[Column]:
    fitted, se, lower, upper = results
    return [
        ("fitted", fitted),
        ("residual", y - fitted),
        ("se", se),
        ("lower", lower),
        ("upper", upper),
    ]
