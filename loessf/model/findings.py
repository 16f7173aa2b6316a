"""The particulars of a warning: what was found, and where. They are sought only once it is due."""

import math
from typing import Any

import numpy as np

from loessf.doubts import names
from loessf.doubts.rules import Baseline, sound_range
from loessf.doubts.words import Finding
from loessf.engines import find_stretch
from loessf.inputs.zones import to_wall_clock
from loessf.model.data import Data
from loessf.support.arguments import Floats

_ENOUGH_NEIGHBORS = 6  # for a local line to smooth, even after the robust passes


def in_fit(data: Data, fitted: Floats, robust: Floats | None, doubts: int) -> dict[int, Finding]:
    """`fitted` has every row, and `robust` the complete ones."""
    if not doubts & names.WITH_FINDINGS:
        return {}
    counts = ~np.isnan(data.y - fitted) & (data.weights is None or data.weights > 0)
    rows, (low, high) = np.flatnonzero(counts), data.ranges[:, -1]
    y, others = data.y[rows], np.flatnonzero(~counts & ~np.isnan(fitted))
    with np.errstate(all="ignore"):
        excess = np.maximum(low - fitted, fitted - high)
        worst = rows[np.argmax(np.abs(y - fitted[rows]))]
        wildest, farthest = rows[np.argmax(np.abs(y - np.median(y)))], rows[np.argmax(excess[rows])]
    beyond = f"{fitted[farthest]:.4g} at {_place(data, data.x[[farthest]])}"
    off = f"{fitted[worst]:.4g} where y is {data.y[worst]:.4g}, at {_place(data, data.x[[worst]])}"
    found = {
        names.WILD_FIT: beyond,
        names.WILD_PASSES: beyond,
        names.UNSOUND_SURFACE: f"at worst {off}",
        names.COARSE_DELTA: f"at worst {off}",
        names.WILD_VALUE: f"{data.y[wildest]:.6g} at {_place(data, data.x[[wildest]])}",
    }
    if doubts & names.DISCRETE:
        values, times = np.unique(y, return_counts=True)
        found[names.DISCRETE] = f"{times.max()} of {len(y)} are {values[times.argmax()]:.6g}"
    if doubts & names.STRETCH and robust is not None:
        found[names.STRETCH] = _stretch(data, data.used(fitted), robust)
    if doubts & names.OF_FILLS and others.size:
        row = others[np.argmax(excess[others])]
        found[names.WILD_FILL] = f"{fitted[row]:.4g} at {_place(data, data.x[[row]])}"
        lower, upper = data.ranges[:, :-1]
        outside = others[((data.x[others] < lower) | (data.x[others] > upper)).any(axis=1)]
        found[names.FAR_FILL] = f"{len(outside)} rows, at {_place(data, data.x[outside])}"
    return {doubt: Finding(text) for doubt, text in found.items()}


def at_points(
    data: Data, fit: Baseline, z: Floats, values: Floats, beyond: Floats
) -> dict[int, Finding]:
    """`beyond` is how far each point is outside the data."""
    floor, ceiling = sound_range(fit.low, fit.high)
    wild = ((values < floor) | (values > ceiling)) & ((beyond <= 0) | (not fit.exact))
    inside = data.ranges[:, :-1]
    return {
        names.WILD_POINTS: Finding(f"at {_place(data, z[wild])}", f"{wild.sum()} of {len(z)}"),
        names.OUTSIDE: Finding(_place(data, inside), f"{(beyond > 0).sum()} of {len(z)}"),
    }


def of_neighbourhoods(x: Floats, neighbors: int) -> dict[int, Finding]:
    """For LOWESS on sorted x: how large they are, and how large they would have to be."""
    n, ties = len(x), np.diff(np.flatnonzero(np.diff(x, prepend=-np.inf, append=np.inf)))
    # Any two levels side by side must lie within the rim, which is then at a third.
    levels = int(np.convolve(ties, [1, 1], "valid").max()) + 1 if len(ties) > 2 else n + 1

    def finding(needed: int) -> Finding:
        digits = 10 ** (1 - math.floor(math.log10(needed / n)))
        wider = f"{min(1, math.ceil(needed / n * digits) / digits):g}"
        wider = wider if neighbors < n and needed <= n else "more distinct values of x"
        return Finding(f"a neighbourhood has {neighbors} of {n} rows", wider=wider)

    return {
        names.INTERPOLATES: finding(_ENOUGH_NEIGHBORS),
        names.STAIRCASE: finding(max(levels, neighbors + 1, _ENOUGH_NEIGHBORS)),
    }


def _stretch(data: Data, fitted: Floats, robust: Floats) -> str:
    x, unit = data.used(data.x), data.y_unit
    run = find_stretch(x, data.response, data.w, fitted / unit, robust)
    if not run.rows:
        return ""
    where = _place(data, x[[int(run.first) - 1, int(run.last) - 1]])
    more = f", and {run.in_runs - run.rows:.0f} elsewhere" if run.in_runs > run.rows > 4 else ""
    return f"{run.rows:.0f} at {where}, about {run.miss * unit:.3g} off the fit{more}"


def _place(data: Data, points: Floats) -> str:
    """Their range in each predictor, as in "year = 1950 to 1960"."""
    parts = []
    for j, label in enumerate(data.schema.labels if len(points) else ()):
        ends, codec = np.unique([points[:, j].min(), points[:, j].max()]), data.schema.codecs[j]
        texts = _dates(data.schema.restore(ends, j), codec.zone) if codec.origin else _numbers(ends)
        parts.append(f"{label} = {' to '.join(texts)}{' days' * (codec.kind == 'duration')}")
    return ", ".join(parts)


def _numbers(values: Floats) -> list[str]:
    """Large ones, such as seconds since 1970, keep all their whole digits."""
    return [f"{value:.0f}" if 1e7 <= abs(value) < 1e16 else f"{value:.7g}" for value in values]


def _dates(values: Any, zone: str | None) -> list[str]:
    shown, known = to_wall_clock(values, zone)
    return [f"{np.datetime_as_string(value, 'auto')}{' UTC' * (not known)}" for value in shown]
