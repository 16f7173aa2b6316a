"""Intervals under any model of the noise, for one series or for many with one smoother."""

from typing import NamedTuple

import numpy as np

from loessf.engines import ENGINES, Influence
from loessf.inputs.labels import Rows, label_codes
from loessf.model.data import Data
from loessf.model.driver import Estimate, estimate
from loessf.model.inference import whole_curve
from loessf.model.inference.autoregression import Autoregressive
from loessf.model.inference.bands import Asked, Band, make_band, t_quantile
from loessf.model.inference.noise import Clustered, Noise, Unequal
from loessf.model.prediction import Query
from loessf.model.problem import Problem
from loessf.model.specification import specify
from loessf.support.arguments import Floats
from loessf.support.caching import lazy
from loessf.support.errors import LoessError

# The local mean of the squared residuals, which is the variance of a new observation.
_SPAN_OF_THE_NOISE, _FEWEST_FOR_THE_NOISE = 0.3, 12
_SAMPLED_POINTS = 9


class Series(NamedTuple):
    """A row or an entry for each. The columns are the complete rows of the data."""

    y: Floats
    fitted: Floats
    s: Floats
    df: Floats


class Intervals:
    """Those of some series that differ from one fit only in their y."""

    def __init__(self, problem: Problem, fit: Estimate, series: Series, asked: Asked) -> None:
        self._problem, self._fit, self._series, self._asked = problem, fit, series, asked
        self._influence = Influence(problem.points, problem.spec, problem.data.w, fit.surface)
        # Each series in a unit of its own, in which no square overflows.
        residuals = self._observed(series.y - series.fitted)
        self._unit = np.abs(residuals).max(axis=1, keepdims=True).clip(np.finfo(float).tiny)
        self._residuals = residuals / self._unit

    def band(self, z: Floats, values: Floats | None, slope_in: int | None = None) -> Band:
        """At (m, d) points, with a row for each series; of the slope in one predictor, if given.

        Without `values`, they are those of the plain fit.
        """
        asked, noise, direction = self._asked, self._noise, self._direction(slope_in)
        size = np.abs(direction).max()  # a slope's unit can be too large to square
        direction = direction / size
        query, (count, m) = self._query(self._problem, self._fit, z), (len(self._unit), len(z))
        variances, plain = np.full((2, count, m), np.nan)
        by_point = isinstance(noise, Unequal)
        df = np.full((1, m) if by_point else (count, 1), np.nan)
        y = self._observed(self._series.y) if values is None else None
        for local, at in query.parts():
            for points, piece in self._influence.pieces(query.points[at], local, direction):
                variances[:, at[points]] = noise.variances(piece)
                df[:, at[points] if by_point else slice(None)] = noise.df(piece)
                if y is not None:
                    plain[:, at[points]] = y[:, piece.rows] @ piece.shares.T @ piece.blend
        spread, level = asked.new_spread(m), asked.level
        if asked.kind == "prediction":
            own = noise.variance[:, None]
            if isinstance(noise, Unequal):
                own, df = self._local_variances(noise, z)
            spread = spread * np.sqrt(own) * self._unit
            if asked.simultaneous:  # new observations are all but independent: Sidak's bound
                level **= 1 / max(1, int(np.count_nonzero(~np.isnan(variances[0]))))
        t = t_quantile(df, level)
        if asked.simultaneous and asked.kind != "prediction":
            t = np.maximum(t, self._multiples(query, direction, df)[:, None])
        fit, se = plain * size if values is None else values, np.sqrt(variances) * self._unit * size
        return make_band(fit, se, spread, t, df, phi=noise.phi)

    def clusters_in_reach(self, z: Floats) -> tuple[float, int]:
        """How many equal clusters would weigh in a typical value as they do; and their number."""
        query = self._query(self._problem, self._fit, z[:: 1 + len(z) // _SAMPLED_POINTS])
        ones = Clustered(self._influence.root[None], self._codes, np.ones(1))
        squares = [
            ones.variances(piece)[0] * (1 - 1 / ones.count)
            for local, at in query.parts()
            for _, piece in self._influence.pieces(query.points[at], local, self._direction(None))
        ]
        return float(1 / np.median(np.concatenate(squares))) if squares else np.inf, ones.count

    @lazy
    def _noise(self) -> Noise:
        asked, series, problem = self._asked, self._series, self._problem
        variance, residuals = (series.s / self._unit[:, 0]) ** 2, self._residuals
        if self._fit.robust is not None:  # those of the pseudovalues, whose scale is s
            residuals = residuals * self._fit.robust[self._influence.order]
            squares = np.sum(residuals**2).clip(np.finfo(float).tiny)
            residuals *= np.sqrt(variance * self._fit.one_delta / squares)
        if asked.clusters is not None:
            return Clustered(residuals, self._codes, variance)
        if asked.noise == "ar1":
            x = problem.points[self._influence.order, 0]
            return Autoregressive(self._influence, x, residuals)
        if asked.noise == "unequal":
            return Unequal(residuals, self._expected_squares())
        return Noise(variance, series.df)

    def _observed(self, values: Floats) -> Floats:
        return np.asarray(values.take(self._influence.order, axis=1) * self._influence.root)

    def _query(self, problem: Problem, fit: Estimate, z: Floats) -> Query:
        return Query(problem, fit.surface, None, z, self._asked.extrapolate, 1.0)

    def _direction(self, slope_in: int | None) -> Floats:
        d = self._problem.data.d
        if slope_in is None:
            return np.append(1.0, np.zeros(d))
        return np.append(0, self._problem.coordinates.gradient(np.eye(d))[:, slope_in])

    @lazy
    def _codes(self) -> Rows:
        data = self._problem.data
        try:
            codes = label_codes(self._asked.clusters, len(data.y))[1]
        except LoessError as error:
            raise LoessError(str(error).replace("groups", "clusters")) from None
        rows = np.arange(data.n) if data.complete is None else np.flatnonzero(data.complete)
        rows = rows[self._influence.order]
        if (codes[rows] < 0).any():
            raise LoessError(f"row {rows[codes[rows] < 0].min()} has no label in clusters")
        return codes[rows]

    def _expected_squares(self) -> Floats:
        """The diagonal of M M'."""
        problem, w = self._problem, self._problem.data.w
        engine = (
            ENGINES["fast"](problem.points, problem.spec) if problem.faithful else problem.engine
        )
        order, root = self._influence.order, self._influence.root
        variances = engine.variance(
            w, np.asfortranarray(problem.points[order]), problem.spec.direct
        )
        return np.asarray((1 - 2 * engine.leverage(w)[order] + root**2 * variances).clip(0))

    def _local_variances(self, noise: Unequal, z: Floats) -> tuple[Floats, Floats]:
        """Those of a new observation of weight 1, and their degrees of freedom."""
        data, order = self._problem.data, self._influence.order
        span = max(_SPAN_OF_THE_NOISE, _FEWEST_FOR_THE_NOISE / len(order))
        own = self._problem.options
        kept = {name: getattr(own, name) for name in ("distance", "normalize", "parametric")}
        options = specify(
            data.schema, kept | {"span": span, "degree": 0, "blending": "linear"}
        ).options
        x = np.asfortranarray(data.used(data.x)[order])
        problem = Problem(Data(x, noise.expected, None, data.schema, "noise"), options)
        mean = estimate(problem)
        influence = Influence(problem.points, problem.spec, None, mean.surface)
        terms = np.vstack([noise.squares, noise.expected]).take(influence.order, axis=1)
        sums, df = np.full((len(terms), len(z)), np.nan), np.full((1, len(z)), np.nan)
        query, unit = Query(problem, mean.surface, None, z, True, 1.0), Noise(np.ones(1), 0)
        for local, at in query.parts():
            for points, piece in influence.pieces(query.points[at], local, self._direction(None)):
                sums[:, at[points]] = terms[:, piece.rows] @ piece.shares.T @ piece.blend
                df[:, at[points]] = 1 / unit.variances(piece)
        return sums[:-1].clip(0) / sums[-1], df

    def _multiples(self, query: Query, direction: Floats, df: Floats) -> Floats:
        """For each series, that of a band over the range of x; or over the points, for several."""
        influence, noise, problem, level = (
            self._influence,
            self._noise,
            self._problem,
            self._asked.level,
        )
        count, parts = len(noise.variance), list(query.parts())
        if not parts:
            return np.zeros(count)
        if problem.data.d > 1:
            pieces = [influence.piece(query.points[at], local, direction) for local, at in parts]
            least = np.broadcast_to(np.nanmin(df, axis=1), count)
            return whole_curve.by_simulation(pieces, noise, least, level)
        x = problem.data.used(problem.data.x)[influence.order, 0]
        asked = query.z[np.concatenate([at for _, at in parts]), 0]
        grid = whole_curve.grid_over(x, problem.options.span)
        ends = (min(x[0], asked.min()), x[0]), (x[-1], max(x[-1], asked.max()))
        grid = np.union1d(grid, [np.linspace(*end, 50) for end in ends])
        along = Query(problem, self._fit.surface, None, grid[:, None], True, 1.0)
        length, least = np.zeros(count), np.full(count, np.inf)
        for local, at in along.parts():
            for run in np.split(at, np.flatnonzero(np.diff(at) > 1) + 1):
                more, its_df = whole_curve.length_of(
                    influence, noise, along.points[run], local, direction
                )
                length, least = length + more, np.minimum(least, its_df)
        return whole_curve.by_tube(length, least, level)
