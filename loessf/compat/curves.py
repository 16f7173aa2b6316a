"""The curve and the band of one group in a plot, however little data the group has."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loessf.doubts.words import sentences
from loessf.model.api import fit_quietly
from loessf.model.data import Data
from loessf.model.fit import LoessFit, findings_of, parts_of
from loessf.model.inference.bands import t_quantile
from loessf.model.options import CRITERIA
from loessf.model.specification import specify
from loessf.support import arguments
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError, warn

_TOO_FEW_NEIGHBORS = 104  # netlib's error number
_OF_THE_BAND = "noise", "simultaneous", "kind"
_FOR_LINES = 5  # neighbours; the farthest has no weight, and a line takes two more

_Attempt = tuple[LoessFit | None, list[str]]  # with its warnings, due only if it is drawn


class Curve(NamedTuple):
    """Without a band `se` is NaN, and the limits are `y`: seaborn drops a row that has a NaN."""

    y: Floats
    se: Floats
    ymin: Floats
    ymax: Floats


def usable(x: Floats, y: Floats, weights: Floats | None) -> NDArray[np.bool_]:
    """Not the rows that a plot cannot place, such as 0 on a log scale."""
    rows: NDArray[np.bool_] = np.isfinite(x) & np.isfinite(y)
    return rows if weights is None else rows & ~np.isnan(arguments.not_negative("weights", weights))


def curve(
    x: Floats,
    y: Floats,
    weights: Floats | None,
    z: Floats,
    level: float | None,
    options: dict[str, Any],
    clusters: NDArray[Any] | None = None,
) -> Curve:
    """The fit to the `usable` rows at z, with a band unless `level` is None.

    `options` may hold those of `loess`, and `interval`'s noise, simultaneous and kind.
    """
    rows = usable(x, y, weights)
    x, y, weights = x[rows], y[rows], None if weights is None else weights[rows]
    clusters = None if clusters is None else clusters[rows]
    asked = {name: options[name] for name in _OF_THE_BAND if name in options}
    options = {name: value for name, value in options.items() if name not in asked}
    counted = np.full(len(x), True) if weights is None else weights != 0
    fit, notes = None, list[str]()
    if _has_spare_points(x[counted]) and len(x) >= (options.get("neighbors") or 0):
        fit, notes = _attempt(x, y, weights, options)
    if fit is None or _is_swamped(fit, y[counted]):
        x, y, weights = x[counted], y[counted], None if weights is None else weights[counted]
        clusters = None if clusters is None else clusters[counted]
        fit, notes = _local_lines(x, y, weights, options)
    warn(*notes, doubts=fit.doubts if fit else ())
    slope = asked.get("kind") == "slope"
    if fit is None:
        return _without_band(_plain_line(x, y, weights, z, slope))
    if level is None:
        read = fit.gradient if slope else fit.predict
        return _without_band(read(z, extrapolate=True))
    band = fit.interval(z, level, extrapolate=True, clusters=clusters, **asked)
    return Curve(band.fit, band.se, band.lower, band.upper)


def _has_spare_points(x: Floats) -> bool:
    return len(x) > 2 and bool(np.ptp(x) > 0)


def _is_swamped(fit: LoessFit, y: Floats) -> bool:
    """Whether it leaves so few degrees of freedom that its band would dwarf the data."""
    if fit.df >= 2:
        return False
    noise = fit.s / np.sqrt(fit.weights.mean())
    return bool(2 * t_quantile(fit.df, 0.95) * noise > np.ptp(y) > 0)


def _attempt(x: Floats, y: Floats, weights: Floats | None, options: dict[str, Any]) -> _Attempt:
    try:
        data = Data.read(x, y, weights)
        fit = fit_quietly(data, specify(data.schema, options))
        return fit, sentences(parts_of(fit)[1].doubts, findings=findings_of(fit))
    except LoessError as error:
        if options.get("span") == "ar1" and len(np.unique(x)) < len(x):
            raise
        if options.get("span") in CRITERIA:
            # The criterion is undefined for so few points, unless this raises too.
            _attempt(x, y, weights, options | {"span": 1.0})
        elif error.code != _TOO_FEW_NEIGHBORS:
            raise
        return None, []


def _local_lines(x: Floats, y: Floats, weights: Floats | None, options: dict[str, Any]) -> _Attempt:
    if not _has_spare_points(x):
        return None, []
    asked = options.get("span", 0)
    span = max(0 if isinstance(asked, str) else asked, _FOR_LINES / len(x))
    degree = min(options.get("degree", 1), 1)
    fit, notes = _attempt(x, y, weights, {"span": span, "degree": degree})
    if fit is not None:
        notes.insert(
            0,
            f"a group of {len(x)} points is too small for the fit, "
            f"and gets a plain one with degree={degree} and span={span:.3g}",
        )
    return fit, notes


def _plain_line(x: Floats, y: Floats, weights: Floats | None, z: Floats, slope: bool) -> Floats:
    """Its values, or else its `slope`."""
    if not len(x):
        warn("a group has no points with weight, and gets no curve")
        return np.full(len(z), np.nan)
    mean = np.average(y, weights=weights)
    if np.ptp(x) == 0:
        warn("a group has only one value of x, and gets " + ("no slope" if slope else "its mean"))
        return np.full(len(z), np.nan if slope else mean)
    warn(f"a group of {len(x)} points is too small for the fit, and gets a line without a band")
    centre = np.average(x, weights=weights)
    u, at = (x - centre) / np.ptp(x), (z - centre) / np.ptp(x)
    rise = np.average(u * (y - mean), weights=weights) / np.average(u * u, weights=weights)
    line: Floats = np.full(len(z), rise / np.ptp(x)) if slope else mean + rise * at
    return line


def _without_band(values: Floats) -> Curve:
    return Curve(values, np.full(len(values), np.nan), values, values)
