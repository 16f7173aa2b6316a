"""Evaluating a fit at new points."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loessf.core.errors import no_overflow
from loessf.engines.interface import Surface
from loessf.model import doubts
from loessf.model.driver import Estimate, combined_weights
from loessf.model.problem import Problem
from loessf.support.arguments import Floats

_FLOAT = np.dtype(np.float64)


class Query:
    """Sorts points into those on the interpolated surface, those that get a local fit of their
    own, and those that get NaN."""

    def __init__(self, problem: Problem, estimate: Estimate, z: Floats, extrapolate: bool) -> None:
        self._problem, self._estimate, self._m = problem, estimate, len(z)
        self.z = z
        self.notes: list[str] = []
        frame = problem.frame
        z = frame.unwrap(z)
        inside, known = frame.contains(z), ~np.isnan(z).any(axis=1)
        outside = np.count_nonzero(known & ~inside)
        if outside and not extrapolate:
            self.notes.append(doubts.outside_points(f"{outside} of {len(z)}"))
        points = frame.forward(z)
        blended = np.zeros(len(z), bool)
        if estimate.surface is not None:
            # Mixed predictors can be in range and yet outside the tree's box.
            lower, upper = estimate.surface.tree.box
            blended = inside & ((points >= lower) & (points <= upper)).all(axis=1)
        self._blended, self._local = blended, (known if extrapolate else inside) & ~blended
        self._points, self._inside = points, inside

    def values(self) -> Floats:
        return self._gather(self._problem.engine.interpolate, lambda z: self._local_fits(z)[:, 0])

    def count_wild(self, values: Floats) -> int:
        """How many of these points' values are far beyond the range of y."""
        low, high = self._problem.data.ranges[:, -1]
        least, most = np.fmin.reduce(values, initial=low), np.fmax.reduce(values, initial=low)
        if not doubts.beyond_range(least, most, low, high):
            return 0
        wild = doubts.beyond_range(values, values, low, high)
        return int(
            np.count_nonzero(
                wild & self._inside if doubts.is_exact(self._estimate.s, low, high) else wild
            )
        )

    def slopes(self) -> Floats:
        engine, d = self._problem.engine, self._problem.data.d
        slopes = self._gather(engine.slopes, lambda z: self._local_fits(z)[:, 1:], d)
        return self._problem.frame.gradient(slopes)

    def variances(self) -> Floats:
        engine, w = self._problem.engine, self._problem.data.w
        return self._gather(
            lambda _, z: engine.variance(w, z, direct=False),
            lambda z: engine.variance(w, z, direct=True),
        )

    def _local_fits(self, z: Floats) -> Floats:
        data = self._problem.data
        weights = combined_weights(data.w, self._estimate.robust)
        values, notes = self._problem.engine.predict(data.response, weights, z)
        self.notes += notes
        with np.errstate(over="ignore"):
            return no_overflow(values * data.y_unit)

    def _gather(
        self,
        blended: Callable[[Surface, Floats], Floats],
        local: Callable[[Floats], Floats],
        *width: int,
    ) -> Floats:
        result, surface = np.full((self._m, *width), np.nan), self._estimate.surface
        if surface is not None and self._blended.any():
            result[self._blended] = blended(surface, self._at(self._blended))
        if self._local.any():
            result[self._local] = local(self._at(self._local))
        return result

    def _at(self, rows: NDArray[np.bool_]) -> Floats:
        return self._points if rows.all() else np.asfortranarray(self._points[rows])


def fill_gaps(problem: Problem, estimate: Estimate) -> tuple[Floats, int]:
    """The predictions for the rows that lack only y, and the doubts about them."""
    data, frame = problem.data, problem.frame
    z = data.x[data.lacks_only_y]
    query = Query(problem, estimate, z, True)
    values = query.values()
    z, covered = frame.unwrap(z), frame.unwrap(data.used(data.x), "x")
    low, high = covered.min(axis=0), covered.max(axis=0)
    outside = np.maximum(low - z, z - high).max(axis=0) / np.where(high > low, high - low, np.inf)
    found = doubts.of_fills(
        values.min(),
        values.max(),
        outside.max(),
        problem.options.span,
        estimate.s,
        data.ranges[0, -1],
        data.ranges[1, -1],
        data.d,
    )
    return values, int(found)


class Shortcut:
    """Predicts in one call of a kernel, where every point is in range and every value sound."""

    def __init__(self, problem: Problem, estimate: Estimate) -> None:
        data, frame, surface = problem.data, problem.frame, estimate.surface
        self._reader = None
        plain = (
            problem.options.distance == "euclidean" and not estimate.doubts & doubts.OF_THE_SURFACE
        )
        if surface is not None and plain:
            self._reader = problem.engine.patches(surface)
        if self._reader is not None:
            self._reader.look_through(frame.order, frame.divisor * frame.unit, frame.bounds)
        self._schema, self._numbers = data.schema, not any(data.schema.origins)
        self._shapes = ((), (1,)) if data.d == 1 else ((2,),)
        self._floor, self._ceiling = doubts.sound_range(*data.ranges[:, -1].tolist())

    def values(self, z: Any) -> Floats | None:
        if self._reader is None:
            return None
        if type(z) in (float, list) and self._numbers:
            with suppress(ValueError):  # ragged
                z = np.array(z, ndmin=1)
        plain = (
            type(z) is np.ndarray and z.dtype == _FLOAT and z.ndim and z.shape[1:] in self._shapes
        )
        values, outside, least, most = self._reader.read(
            z if plain and self._numbers else self._schema.read(z)
        )
        return None if outside or least < self._floor or most > self._ceiling else values
