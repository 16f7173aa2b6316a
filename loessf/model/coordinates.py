"""The map from the user's predictors to the coordinates in which an engine measures distance."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from loessf.engines import order_by_value, trimmed_deviation
from loessf.engines.interface import Globe
from loessf.inputs.columns import Schema
from loessf.model.data import Data
from loessf.model.options import Options
from loessf.support.arguments import Floats
from loessf.support.errors import LoessError
from loessf.support.scaling import safe_unit

_WIDEST_GAP = 90  # degrees of longitude without data; with less, the data circles the globe


@dataclass(frozen=True)
class Coordinates:
    """Arrays are in the user's order of columns."""

    order: tuple[int, ...]  # the column on each of the engine's axes
    divisor: Floats
    unit: Floats  # a further divisor, a power of two, for columns of extreme size
    bounds: Floats  # (2, d): the range of the data
    centre: Floats | None = None  # with mixing, for the Mahalanobis distance
    mixing: Floats | None = None  # (d, d)
    spherical: bool = False

    @property
    def globe(self) -> Globe | None:
        if not self.spherical:
            return None
        return Globe(self.bounds, periodic=bool(self.bounds[1, 0] - self.bounds[0, 0] == 360))

    def unwrap(self, z: Floats, name: str = "z") -> Floats:
        """On the globe, checks latitudes and moves longitudes to the turn that the data is on."""
        if not self.spherical:
            return z
        _check_latitudes(z, name)
        west, east = self.bounds[:, 0]
        turns = np.floor((z[:, 0] - ((west + east) / 2 - 180)) / 360)
        return np.array([z[:, 0] - 360 * turns, z[:, 1]]).T

    def beyond(self, z: Floats, bounds: Floats | None = None) -> Floats:
        """How far unwrapped points are outside the data's range, as a share of it.

        It is not positive for those inside, and NaN for those with a missing coordinate.
        """
        lower, upper = self.bounds if bounds is None else bounds
        slack = np.array([1e-12, 0]) if self.spherical else 0  # for the rounding of a turn
        with np.errstate(over="ignore"):
            half_width = np.maximum(upper / 2 - lower / 2, np.finfo(float).tiny)
            shares: Floats = (np.maximum(lower - z, z - upper) - slack) / half_width / 2
        return shares[:, 0] if len(lower) == 1 else shares.max(axis=1)

    def forward(self, z: Floats) -> Floats:
        """The engine's coordinates of unwrapped points."""
        scale = self.divisor * self.unit
        if self.mixing is not None and self.centre is not None:
            z = _multiply((z - self.centre) / scale, self.mixing)
        elif (scale != 1).any():
            with np.errstate(over="ignore"):
                z = z / scale
        return np.asfortranarray(z if self.order == tuple(sorted(self.order)) else z[:, self.order])

    def backward(self, points: Floats) -> Floats:
        z = points[:, np.argsort(self.order)]
        if self.mixing is None or self.centre is None:
            return z * (self.divisor * self.unit)
        return z @ np.linalg.inv(self.mixing) * (self.divisor * self.unit) + self.centre

    def gradient(self, slopes: Floats) -> Floats:
        """Slopes along the engine's axes, as slopes in the user's units."""
        slopes = slopes[:, np.argsort(self.order)]
        if self.mixing is not None:
            slopes = _multiply(slopes, self.mixing.T)
        return slopes / (self.divisor * self.unit)


def coordinates_for(data: Data, options: Options, rows: Callable[[], Floats]) -> Coordinates:
    """Scales come from the complete `rows`. With alltree, the range covers all located ones."""
    d, schema = data.d, data.schema
    free = [j for j in range(d) if not options.parametric[j]]
    order = options.axes
    low, high = data.ranges[:, :d]
    if options.distance == "great_circle":
        covered = data.located if options.alltree else data.used(data.x)
        return Coordinates(order, np.ones(2), np.ones(2), _region(covered), spherical=True)

    bounds = np.array([low, high])
    if options.alltree:
        bounds = np.array([data.located.min(axis=0), data.located.max(axis=0)])
    half_range = high / 2 - low / 2
    unit = np.array([safe_unit(size, 1e10) for size in half_range.tolist()])
    if options.distance == "mahalanobis":
        return _mahalanobis(rows(), order, free, unit, bounds, schema)
    if options.normalize and d > 1:
        divisor = np.array([trimmed_deviation(rows()[:, j], unit[j]) for j in range(d)])
        return Coordinates(order, divisor, np.ones(d), bounds)
    unit[free] = safe_unit(half_range[free].max(), 1e10)
    return Coordinates(order, np.ones(d), unit, bounds)


def _mahalanobis(
    x: Floats, order: tuple[int, ...], free: list[int], unit: Floats, bounds: Floats, schema: Schema
) -> Coordinates:
    """Whitens with the symmetric root of the correlations, which keeps each axis near its own."""
    n, d = x.shape
    x = x[order_by_value(x, np.zeros(n), None)]  # the last bit can decide a cut
    singular = "the covariance of x is singular, so distance='mahalanobis' is undefined:"
    for j in free:
        if x[:, j].min() == x[:, j].max():
            raise LoessError(f"{singular} {schema.descriptions[j]} is constant")
    centre, divisor = (x / unit).mean(axis=0) * unit, unit.copy()
    divisor[free] *= (x / unit)[:, free].std(axis=0, ddof=1)
    standard = ((x - centre) / divisor)[:, free] / math.sqrt(n - 1)
    _, sigma, axes = np.linalg.svd(np.linalg.qr(standard, mode="r"))
    if len(sigma) < len(free) or sigma[-1] <= 1e-10 * sigma[0]:
        involved = [
            schema.descriptions[j] for j, c in zip(free, axes[-1], strict=True) if abs(c) > 1e-6
        ]
        raise LoessError(f"{singular} {' and '.join(involved)} are collinear; leave one out")
    mixing = np.eye(d)
    mixing[np.ix_(free, free)] = axes.T / sigma @ axes
    return Coordinates(order, divisor, np.ones(d), bounds, centre, mixing)


def _multiply(rows: Floats, matrix: Floats) -> Floats:
    """rows @ matrix, with each row's bits independent of the other rows, as BLAS's are not."""
    product = np.zeros_like(rows, order="F")
    for j in range(len(matrix)):
        product += rows[:, j, None] * matrix[j]
    return product


def _check_latitudes(points: Floats, name: str) -> None:
    wrong = np.flatnonzero(np.abs(points[:, 1]) > 90)
    if wrong.size:
        raise LoessError(
            f"{name} has a latitude of {points[wrong[0], 1]:g}, outside -90..90; are its columns "
            "swapped? They must be longitude, then latitude, in degrees"
        )


def _region(points: Floats) -> Floats:
    """The smallest box of longitude and latitude, which may cross the date line."""
    _check_latitudes(points, "x")
    lon, lat = points.T
    south, north = lat.min(), lat.max()
    by_bearing = lon[np.argsort(lon % 360)]
    bearings = by_bearing % 360
    gaps = np.diff(bearings, append=bearings[0] + 360)
    widest = int(np.argmax(gaps))
    if gaps[widest] >= _WIDEST_GAP:
        west, east = by_bearing[(widest + 1) % len(lon)], by_bearing[widest]
        east += 360 * round((west + 360 - gaps[widest] - east) / 360)
        return np.array([[west, south], [east, north]])
    # A cap that the data surrounds, and comes close to filling, is part of its range.
    near = (north - south) / 2
    south, north = (-90 if south + 90 < near else south), (90 if 90 - north < near else north)
    west = -180.0 if lon.min() < 0 else 0.0
    return np.array([[west, south], [west + 360, north]])
