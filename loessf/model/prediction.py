"""Evaluating a fit at new points."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from loessf.core.errors import no_overflow
from loessf.engines import measure_points
from loessf.engines.interface import Surface
from loessf.engines.records import Reading
from loessf.model.problem import Problem
from loessf.support.arguments import Floats


class Query:
    """Sorts points into those on the interpolated surface, those that get a local fit of their
    own, and those that get NaN. Values are in the unit of y that the surface is in."""

    def __init__(
        self,
        problem: Problem,
        surface: Surface | None,
        robust: Floats | None,
        z: Floats,
        extrapolate: bool,
        unit: float,
    ) -> None:
        """`unit` takes a local fit, which is in `Data.y_unit`, to the surface's unit."""
        self._problem, self._surface, self._robust, self._unit = problem, surface, robust, unit
        self.extrapolate, self._notes, coordinates = extrapolate, 0, problem.coordinates
        self.z, z = z, coordinates.unwrap(z)
        self.beyond = coordinates.beyond(z)
        inside = self.beyond <= 0
        self.points = points = coordinates.forward(z)
        self._blended = np.zeros(len(z), bool)
        if surface is not None:
            # Mixed predictors can be in range and yet outside the tree's box.
            lower, upper = surface.box
            self._blended = inside & ((points >= lower) & (points <= upper)).all(axis=1)
        self._local = (~np.isnan(self.beyond) if extrapolate else inside) & ~self._blended

    def parts(self) -> Iterator[tuple[bool, NDArray[np.intp]]]:
        """The rows that get a value, by whether they get a local fit."""
        for local, rows in ((False, self._blended), (True, self._local)):
            if rows.any():
                yield local, np.flatnonzero(rows)

    def values(self) -> tuple[Floats, Reading]:
        engine = self._problem.engine
        values = self._gather(engine.interpolate, lambda z: self._local_fits(z)[:, 0])
        return values, measure_points(values, self.beyond, self._notes)

    def slopes(self) -> Floats:
        engine, d = self._problem.engine, self._problem.data.d
        slopes = self._gather(engine.slopes, lambda z: self._local_fits(z)[:, 1:], d)
        return self._problem.coordinates.gradient(slopes)

    def variances(self) -> Floats:
        engine, w = self._problem.engine, self._problem.data.w
        return self._gather(
            lambda _, z: engine.variance(w, z, direct=False),
            lambda z: engine.variance(w, z, direct=True),
        )

    def _local_fits(self, z: Floats) -> Floats:
        data, robust = self._problem.data, self._robust
        weights = data.w if robust is None else robust if data.w is None else data.w * robust
        values, notes = self._problem.engine.predict(data.response, weights, z)
        self._notes |= notes
        with np.errstate(over="ignore"):
            return no_overflow(values * self._unit)

    def _gather(
        self,
        blended: Callable[[Surface, Floats], Floats],
        local: Callable[[Floats], Floats],
        *width: int,
    ) -> Floats:
        result = np.full((len(self.points), *width), np.nan)
        if self._surface is not None and self._blended.any():
            result[self._blended] = blended(self._surface, self._at(self._blended))
        if self._local.any():
            result[self._local] = local(self._at(self._local))
        return result

    def _at(self, rows: NDArray[np.bool_]) -> Floats:
        return self.points if rows.all() else np.asfortranarray(self.points[rows])


def fill_gaps(
    problem: Problem, surface: Surface | None, robust: Floats | None, extrapolate: bool = True
) -> tuple[Floats, Reading]:
    """The values of the rows that lack only y. They and the surface are in `Data.y_unit`."""
    data, coordinates = problem.data, problem.coordinates
    z = data.x[data.lacks_only_y]
    values, reading = Query(problem, surface, robust, z, extrapolate, 1.0).values()
    if problem.options.alltree:  # whose range takes in these very rows
        covered = coordinates.unwrap(data.used(data.x), "x")
        bounds = np.array([covered.min(axis=0), covered.max(axis=0)])
        beyond = coordinates.beyond(coordinates.unwrap(z), bounds)
        values[(beyond > 0) & (not extrapolate)] = np.nan
        reading = measure_points(values, beyond, reading.notes)
    return values, reading
