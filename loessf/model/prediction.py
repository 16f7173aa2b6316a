"""Evaluating a fit at new points."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from loessf.core.errors import no_overflow
from loessf.engines.interface import Surface
from loessf.model.driver import Estimate, combined_weights
from loessf.model.problem import Problem
from loessf.support.arguments import Floats


class Query:
    """Sorts points into those on the interpolated surface, those that get a local fit of their
    own, and those that get NaN."""

    def __init__(self, problem: Problem, estimate: Estimate, z: Floats, extrapolate: bool) -> None:
        self._problem, self._estimate, self._m = problem, estimate, len(z)
        self.notes: list[str] = []
        frame = problem.frame
        z = frame.unwrap(z)
        inside, known = frame.contains(z), ~np.isnan(z).any(axis=1)
        outside = np.count_nonzero(known & ~inside)
        if outside and not extrapolate:
            self.notes.append(
                f"{outside} of {len(z)} points are outside the range of the data and get NaN; "
                "extrapolate=True fits there"
            )
        points = frame.forward(z)
        blended = np.zeros(len(z), bool)
        if estimate.surface is not None:
            # Mixed predictors can be in range and yet outside the tree's box.
            lower, upper = estimate.surface.tree.box
            blended = inside & ((points >= lower) & (points <= upper)).all(axis=1)
        self._blended, self._local = blended, (known if extrapolate else inside) & ~blended
        self._points = points

    def values(self) -> Floats:
        return self._gather(self._problem.engine.interpolate, lambda z: self._local_fits(z)[:, 0])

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
